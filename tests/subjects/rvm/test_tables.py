"""The tables' own examples (examples.tsv), and the RDF that holds the tables."""

import csv
from pathlib import Path

import pyoxigraph as ox
import pytest

from kg.core import knowledge, shapes
from kg.core.namespaces import KG, mint
from kg.subjects.rvm import tables, themes
from kg.subjects.rvm.build import build_field
from kg.subjects.rvm.check import check_field

# A field that the text prints irregularly is in `printed`, and `irregularity` says how.
with (Path(__file__).parent / "examples.tsv").open(encoding="utf-8") as file:
    EXAMPLES = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

STORE = ox.Store()
STORE.extend(tables.bundled_tables().quads)


def select(where):
    prefixes = {"kg": KG.iri, "rvm": mint("rvm", "").value}
    return list(STORE.query(f"SELECT * WHERE {{ {where} }}", prefixes=prefixes))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["field"])
def test_an_example_is_accepted_and_rebuilt(example):
    assert check_field(example["printed"] or example["field"]).verdict == "valid"
    assert check_field(example["field"]).verdict == "valid"
    built = build_field(example["subject"], kind=example["kind"], medium=example["medium"])
    assert (built.field, built.verdict) == (example["field"], "valid")
    assert built.table == int(example["table"])
    assert bool(example["printed"]) == bool(example["irregularity"])


def test_every_table_has_examples_and_a_cell_for_each_row_and_column():
    assert {example["table"] for example in EXAMPLES} == set("123456789")
    assert not select("""
        ?cell kg:themeRow ?row ; kg:themeColumn/kg:inTable ?table .
        ?column kg:inTable ?table
        FILTER NOT EXISTS { ?column kg:withdrawnFor ?successor }
        FILTER NOT EXISTS { ?other kg:themeRow ?row ; kg:themeColumn ?column }""")


def test_only_ticked_cells_admit_and_a_restored_tick_says_what_it_was_read_from():
    states = {row["state"] for row in select("?cell kg:admits ?kind ; kg:cellState ?state")}
    assert states == {mint("rvm", "ticked"), mint("rvm", "restored")}
    assert not select("?cell kg:cellState rvm:restored FILTER NOT EXISTS { ?cell kg:readFrom ?x }")
    assert not select("?cell kg:admits ?kind FILTER NOT EXISTS { ?kind a kg:SubjectKind }")


def test_all_footnotes_are_attached():
    numbers = {int(row["n"].value) for row in select("?any kg:footnote/kg:footnoteNumber ?n")}
    assert numbers == set(range(1, 32))


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Change a copy of a bundled file, and have it read."""
    caches = (
        tables.bundled_tables,
        shapes.shapes_graph,
        shapes.constraints,
    )
    caches += (themes._phrases, themes._subdivisions)

    def change(root, name, old, new):
        source = getattr(knowledge, root)
        for path in (source / name).parent.glob("*.ttl"):
            copy = tmp_path / path.relative_to(source)
            copy.parent.mkdir(exist_ok=True)
            text = path.read_text(encoding="utf-8")
            copy.write_text(text.replace(old, new) if path == source / name else text, "utf-8")
        monkeypatch.setattr(knowledge, root, tmp_path)
        for cached in caches:
            cached.cache_clear()

    yield change
    for cached in caches:
        cached.cache_clear()


def test_ticking_a_cell_changes_check_and_build(edit):
    field = "600 16 $aTrudeau, Pierre,$d1919-2000$xCouverture de presse"
    assert check_field(field).verdict == "refer"
    edit(
        "ONTOLOGIES",
        "rvm/table-8.ttl",
        "rvm:unreadable",
        "rvm:ticked ; kg:admits kind:later-person",
    )
    assert check_field(field).verdict == "valid"
    assert build_field("Trudeau, Pierre, 1919-2000", kind="person", medium="press").field == field


def test_changing_a_shape_changes_check(edit):
    field = "650 #6 $aAmour dans l'art$xHistoire"
    assert check_field(field).verdict == "invalid"
    edit("SHAPES", "rvm.ttl", '?code != "v"', '?code != "v" && ?code != "x"')
    assert check_field(field).verdict == "valid"
