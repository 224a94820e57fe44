from itertools import pairwise

import pytest

from kg.services.concepts import hierarchy
from kg.services.concepts.view import concept_view
from tests.services.search.fixtures import EX, labels, open_turtle

LEVELS = 40
DEPTH = 1_200
WIDTH = 5_000

BROADER = {
    "top": [],
    "a": ["b"],
    "b": ["a", "top"],
    "under": ["a"],
    "x": ["y"],
    "y": ["x"],
    "self": ["self"],
    # Two terms a level, each under both of the level above: 2**40 paths.
    **{
        f"{side}{level}": [f"l{level - 1}", f"r{level - 1}"] if level else []
        for level in range(LEVELS + 1)
        for side in "lr"
    },
    # Each is under all the others, and only the last has a way out.
    **{f"k{n}": [f"k{m}" for m in range(15) if m != n] + ["top"] * (n == 14) for n in range(15)},
    **{f"deep{n}": [f"deep{n - 1}"] if n else [] for n in range(DEPTH)},
    "wide": [],
    **{f"w{n}": ["wide"] for n in range(WIDTH)},
}


@pytest.fixture(scope="module")
def tangle():
    text = "".join(
        f':{name} a skos:Concept ; skos:prefLabel "{name}"@fr ; kg:recordedCode "780"'
        + "".join(f" ; skos:broader :{parent}" for parent in parents)
        + " .\n"
        for name, parents in BROADER.items()
    )
    with open_turtle(text) as snapshot:
        yield snapshot


@pytest.mark.parametrize(
    ("name", "paths", "in_cycle"),
    [
        ("top", [], False),
        ("a", [["top", "b"]], True),
        ("b", [["top"]], True),
        ("under", [["top", "b", "a"]], False),
        ("x", [["y"]], True),
        ("self", [], True),
    ],
)
def test_cycles(tangle, name, paths, in_cycle):
    above = hierarchy.ancestry(tangle, EX + name)
    assert [labels(path) for path in above.paths] == paths
    assert (above.in_cycle, above.more_paths) == (in_cycle, False)


@pytest.mark.parametrize("name", [f"l{LEVELS}", "k0"])
def test_countless_paths_give_some_true_ones(tangle, name):
    above = hierarchy.ancestry(tangle, EX + name)
    paths = {(*labels(path), name) for path in above.paths}
    assert above.more_paths and 0 < len(paths) == len(above.paths) <= hierarchy.MAX_PATHS
    for path in paths:
        assert BROADER[path[0]] == []
        assert all(parent in BROADER[child] for parent, child in pairwise(path))


def test_a_chain_deeper_than_the_call_stack(tangle):
    [path] = hierarchy.ancestry(tangle, f"{EX}deep{DEPTH - 1}").paths
    assert labels(path) == [f"deep{n}" for n in range(DEPTH - 1)]


def test_thousands_of_narrower_terms_are_paged(tangle):
    page = concept_view(tangle, EX + "wide", limit=3, offset=WIDTH - 2).narrower
    assert (labels(page.items), page.total) == ([f"w{WIDTH - 2}", f"w{WIDTH - 1}"], WIDTH)


def test_descendants_on_a_cycle(tangle):
    assert hierarchy.descendants(tangle, EX + "a") == {EX + "a", EX + "b", EX + "under"}
