"""Where the bundled ontologies, queries and shapes are."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the three folders inside the package; a checkout holds them beside it.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled" / "queries").is_dir() else _PACKAGE.parent

ONTOLOGIES = _ROOT / "ontologies"
QUERIES = _ROOT / "queries"
SHAPES = _ROOT / "shapes"
SAMPLE = ONTOLOGIES / "sample"


@cache
def query(name: str) -> str:
    """The text of `queries/<name>.rq`."""
    return (QUERIES / f"{name}.rq").read_text(encoding="utf-8")


def ontology_files() -> list[Path]:
    """The Turtle files that every graph holds: all but the sample and the long word lists."""
    apart = {SAMPLE, ONTOLOGIES / "words"}
    return sorted(path for path in ONTOLOGIES.rglob("*.ttl") if apart.isdisjoint(path.parents))
