"""Every notation of the add table under —093–099, built and read back."""

import itertools
import shutil

import pytest

from kg.core import knowledge
from kg.core.errors import InputError
from kg.subjects.dewey import tables
from kg.subjects.dewey.analysis import analyse
from kg.subjects.dewey.building import build

ARCHAEOLOGY = "archaeology"
EXAMPLES = [
    (None, "7", [], "—097"),
    (None, "81", [], "—0981"),
    (None, "81", ["forecasts"], "—098101"),
    (None, "81", ["statistics"], "—0981021"),
    (None, "81", ["illustrations"], "—0981022"),
    (None, "81", ["maintenance"], "—0981028"),
    (None, "81", ["dictionaries"], "—098103"),
    (None, "81", ["serials"], "—098105"),
    (None, "81", ["museums"], "—0981074"),
    (None, "81", ["museums=748"], "—0981074748"),
    (None, "81", ["collecting"], "—0981075"),
    (None, "81", ["history"], "—098109"),
    (None, "81", [ARCHAEOLOGY], "—098109009"),
    (None, "81", [ARCHAEOLOGY, "statistics"], "—098109009021"),
    (None, "81", [ARCHAEOLOGY, "illustrations"], "—098109009022"),
    (None, "81", [ARCHAEOLOGY, "dictionaries"], "—09810900903"),
    (None, "81", [ARCHAEOLOGY, "serials"], "—09810900905"),
    (None, "81", [ARCHAEOLOGY, "museums"], "—098109009074"),
    (None, "81", [ARCHAEOLOGY, "museums=748"], "—098109009074748"),
    (None, "81", [ARCHAEOLOGY, "collecting"], "—098109009075"),
    (None, "81", ["period=0901"], "—09810901"),
    (None, "4", ["period=0902"], "—0940902"),
    (None, "81", ["period=20th century"], "—09810904"),
    (None, "81", ["period=21e siècle"], "—09810905"),
    (None, "81", ["region=1734"], "—0981091734"),
    (None, "81", ["place=438"], "—098109438"),
    (None, "1734", [], "—091734"),
    ("700", "81", ["museums"], "709.81074"),
    ("700", "81", ["period=0904"], "709.810904"),
    ("325.21", "438", [], "325.2109438"),
    ("325.21", "438", ["place=71"], "325.21094380971"),
]
OPTION_EXAMPLES = [
    ("73", "period=973.8", "—097308"),
    ("73", "period=Reconstruction", "—097308"),
    ("81", "period=981.04", "—098104"),
    ("81", "period=Empire", "—098104"),
    ("7", "period=970.05", "—097005"),
    ("8", "period=980.03", "—098003"),
    ("81", "statistics", "—09810021"),
]
PREFERENCE = [
    "maintenance",
    "forecasts",
    "place=71",
    "region=1734",
    "period=1950",
    ARCHAEOLOGY,
    "museums",
    "collecting",
    "illustrations",
    "statistics",
    "dictionaries",
    "history",
    "serials",
]
IN_ARCHAEOLOGY = {"museums", "collecting", "illustrations", "statistics", "dictionaries", "serials"}


@pytest.mark.parametrize(("base", "area", "wanted", "number"), EXAMPLES)
def test_a_number_is_built_and_read_back(base, area, wanted, number):
    built = build(base, area, wanted)
    assert (built.number, built.dropped) == (number, ())
    read = analyse(number)
    assert (read.base, read.area, read.unexplained) == (base, area, None)
    assert read.parts == built.analysis.parts


@pytest.mark.parametrize(("area", "aspect", "number"), OPTION_EXAMPLES)
def test_the_option_takes_periods_from_history_and_adds_a_zero_elsewhere(area, aspect, number):
    built = build(None, area, [aspect], history_option=True)
    assert built.number == number
    assert built.analysis.parts in [reading.parts for reading in analyse(number).readings]


@pytest.mark.parametrize("heading", ["02", "07", "0900902", "0900907"])
def test_the_table_s_headings_are_read(heading):
    read = analyse(f"—0981{heading}")
    assert "".join(part.notation for part in read.parts[2:]) == heading
    assert {part.kind for part in read.parts[2:]} == {"subdivision"}


@pytest.mark.parametrize("notation", ["—021", "—05", "—0902", "—0922", "—09009", "—074", "—028"])
def test_table_1_notation_with_no_place_has_no_area(notation):
    read = analyse(notation)
    assert (read.ok, read.base, read.area, read.unexplained) == (True, None, None, None)


@pytest.mark.parametrize(("first", "second"), list(itertools.combinations(PREFERENCE, 2)))
def test_the_table_of_preference_decides_between_any_two(first, second):
    if (first, second) == ("period=1950", "museums"):
        first, second = second, first
    for order in ([first, second], [second, first]):
        built = build(None, "81", order)
        if first == ARCHAEOLOGY and second in IN_ARCHAEOLOGY:
            assert built.dropped == ()
        else:
            assert built.number == build(None, "81", [first]).number
            assert [dropped.aspect for dropped in built.dropped] == [second]


def test_preference_holds_within_archaeology():
    built = build(None, "81", ["serials", ARCHAEOLOGY, "statistics"])
    assert built.number == "—098109009021"
    [dropped] = built.dropped
    assert (dropped.aspect, "Statistics" in dropped.why.en) == ("serials", True)


def test_collections_are_written_whatever_the_period():
    built = build("700", "Brésil", ["période=20e siècle", "Collections"])
    assert built.number == "709.81074"
    assert "whatever the period" in built.dropped[0].why.en


@pytest.mark.parametrize(
    ("wanted", "ending"),
    [
        (["graphiques statistiques"], "021"),
        (["cartes"], "022"),
        (["bande dessinée"], "022"),
        (["restauration"], "028"),
        (["thesaurus"], "03"),
        (["annuaires"], "05"),
        (["festivals"], "074"),
        (["objets souvenirs"], "075"),
        (["dessins humoristiques"], ""),
        ([ARCHAEOLOGY, "cartoons"], ""),
        ([ARCHAEOLOGY, "statistical graphs"], "09009021"),
        (["021"], "021"),
        (["0904"], "0904"),
        (["09"], "09"),
        (["09=71"], "0971"),
    ],
)
def test_an_aspect_is_known_by_its_captions_and_notation(wanted, ending):
    assert build(None, "81", wanted).number == f"—0981{ending}"


@pytest.mark.parametrize(
    ("years", "period"),
    [
        ("1914-1918", "09041"),
        ("1955", "09045"),
        ("1939-1945", "0904"),
        ("1850/1950", "0903"),
        ("2015", "090512"),
        ("-500", "09014"),
        ("13th century", "09022"),
        ("904", "09021"),
    ],
)
def test_the_shortest_period_that_holds_the_years_is_taken(years, period):
    assert build(None, "81", [f"period={years}"]).number == f"—0981{period}"


def test_a_second_value_for_one_aspect_is_dropped():
    built = build("325.21", "438", ["place=71", "place=73"])
    assert built.number == "325.21094380971"
    assert [dropped.aspect for dropped in built.dropped] == ["place=73"]


@pytest.mark.parametrize(
    ("wanted", "option", "cause"),
    [
        (["museums=38"], False, "takes an area in 4-9"),
        (["place=1734"], False, "takes an area in 3-9"),
        (["region=44"], False, "takes an area in 11-19"),
        (["place"], False, "needs a value"),
        (["serials=3"], False, "takes no value"),
        (["gossip"], False, "choose among cartoons, maintenance"),
        (["period=20"], False, "is no period"),
        (["period=1400-1600"], False, "no single period"),
        (["maintenance", "period=soon"], False, "is no period"),
        (["period=981.04"], False, "needs the history option"),
        (["period=0904"], True, "give its number in history"),
        (["period=973.8"], True, "no period of area 81"),
        (["period=981.4"], True, "no period of area 81"),
        (["serials"] * 21, False, "at most 20 aspects"),
    ],
)
def test_an_unusable_aspect_is_refused(wanted, option, cause):
    with pytest.raises(InputError, match=cause):
        build("700", "81", wanted, history_option=option)


@pytest.fixture
def edit_table(tmp_path, monkeypatch):
    def forget():
        tables.bundled_statements.cache_clear()
        tables.bundled_tables.cache_clear()

    def edit(old, new):
        shutil.copytree(knowledge.ONTOLOGIES / "dewey", tmp_path / "dewey")
        path = tmp_path / "dewey" / "add-table.ttl"
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        monkeypatch.setattr(knowledge, "ONTOLOGIES", tmp_path)
        forget()

    yield edit
    forget()


def test_the_turtle_file_sets_the_preference(edit_table):
    edit_table("kg:preference 13", "kg:preference 1")
    assert build(None, "81", ["statistics", "serials"]).number == "—098105"


def test_the_turtle_file_sets_the_notations(edit_table):
    edit_table('skos:notation "075"', 'skos:notation "076"')
    assert build(None, "81", ["collecting"]).number == "—0981076"
    assert analyse("709.81076").parts[-1].caption.en == "Collecting"
