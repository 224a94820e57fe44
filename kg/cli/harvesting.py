"""A harvest written to a file, with its progress and remarks."""

from collections.abc import Sequence
from pathlib import Path

import pyoxigraph as ox

from kg.cli.output import warn
from kg.cli.progress import shown_progress
from kg.core.errors import refuse
from kg.core.namespaces import PREFIXES
from kg.formats.marc.rewrite import safe_output
from kg.services.remote.client import Client
from kg.services.remote.endpoint import Endpoint
from kg.services.remote.harvest import Harvest


def harvest_to(
    path: Path, endpoint: Endpoint, *, schemes: Sequence[str] = (), strict: bool = False
) -> None:
    """The file appears only if the harvest is whole. Its extension chooses the syntax."""
    syntax = ox.RdfFormat.from_extension(path.suffix.removeprefix(".")) or ox.RdfFormat.N_TRIPLES
    with shown_progress() as progress, safe_output(path, inputs=()) as stream:
        harvest = Harvest(
            Client(endpoint, notify=warn),
            schemes=schemes,
            on_problem=refuse if strict else lambda problem: warn(f"warning: {problem}"),
            on_progress=lambda done, total: progress.step(f"Harvesting {done:,} of {total:,}"),
        )
        ox.serialize(harvest, stream, syntax, prefixes=PREFIXES)
    warn(f"Harvested {harvest.resources:,} resources, {harvest.triples:,} triples.")
