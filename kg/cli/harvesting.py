"""Copying another SPARQL store's vocabulary to a file, for `kg harvest` and `kg serve`."""

from collections.abc import Sequence
from pathlib import Path

import pyoxigraph as ox

from kg.cli.data import shown_progress, warn_of
from kg.cli.output import warn
from kg.core.errors import refuse
from kg.core.namespaces import PREFIXES
from kg.core.translation import _
from kg.formats.outputs import safe_output
from kg.services.remote.client import Client
from kg.services.remote.endpoint import Endpoint
from kg.services.remote.harvest import Harvest


def harvest_to(
    path: Path, endpoint: Endpoint, *, schemes: Sequence[str] = (), strict: bool = False
) -> None:
    """The file appears only if the harvest succeeds. Its extension chooses the RDF syntax."""
    syntax = ox.RdfFormat.from_extension(path.suffix.removeprefix(".")) or ox.RdfFormat.N_TRIPLES
    counted = _("Harvesting {done:,} of {total:,}")
    with shown_progress() as progress, safe_output(path) as stream:
        harvest = Harvest(
            Client(endpoint, notify=warn),
            schemes=schemes,
            on_problem=refuse if strict else warn_of,
            on_progress=lambda done, total: progress.step(counted.fill(done=done, total=total)),
        )
        ox.serialize(harvest, stream, syntax, prefixes=PREFIXES)
    totals = _("Harvested {resources:,} resources, {triples:,} triples.")
    warn(totals.fill(resources=harvest.resources, triples=harvest.triples))
