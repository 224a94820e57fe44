"""An export, in each of its formats."""

from collections.abc import Iterator, Sequence
from typing import IO, Literal

from kg.core.snapshot import Snapshot
from kg.services.export.rdf import RDF_WRITERS
from kg.services.export.resources import RecordedResource
from kg.services.export.selection import Selection
from kg.services.export.table import write_table
from kg.services.export.unimarc import write_unimarc

ExportFormat = Literal["turtle", "ntriples", "rdfxml", "jsonld", "csv", "marcxml"]


def export(
    snapshot: Snapshot,
    stream: IO[bytes],
    *,
    format: ExportFormat = "turtle",
    domains: Sequence[str] = (),
    inferred: bool = False,
) -> int:
    """Write what was loaded, in a stable order, and return the number of concepts written."""
    selection = Selection(snapshot, domains=domains, inferred=inferred)
    if format == "csv":
        return write_table(selection, stream)
    if format == "marcxml":
        return write_unimarc(selection, stream)
    concepts = 0

    def resources() -> Iterator[RecordedResource]:
        nonlocal concepts
        for resource in selection:
            concepts += resource.is_concept
            yield resource

    RDF_WRITERS[format](resources(), stream)
    return concepts
