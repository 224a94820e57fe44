import pytest

from kg.core.errors import InputError
from kg.subjects.rvm.build import build_field
from kg.subjects.rvm.tables import bundled_tables, name_key


@pytest.mark.parametrize(
    ("dates", "subdivisions"),
    [
        ("1399-1450", ["Art"]),
        ("1401-1450", ["Portraits"]),
        ("1400-1450", ["Art", "Portraits"]),
        ("ca 1395-1441", ["Art", "Portraits"]),
        ("1380?-1450", ["Art"]),
        ("1450-1410 av. J.-C.", ["Art"]),
        ("m. 1399", ["Art"]),
        ("m. 1431", ["Art", "Portraits"]),
        ("-1650", ["Portraits"]),
        ("13e siècle", ["Art"]),
        ("15e siècle", ["Art", "Portraits"]),
        ("19..-", ["Portraits"]),
    ],
)
def test_the_birth_decides_between_art_and_portraits(dates, subdivisions):
    built = build_field(f"Martin, Jean, {dates}", kind="person", medium="art")
    fields = [f"600 16 $aMartin, Jean,$d{dates}$x{each}" for each in subdivisions]
    assert list(built.choices or [built.field]) == fields
    assert built.verdict == ("valid" if len(fields) == 1 else "refer")


@pytest.mark.parametrize(
    ("subject", "options", "field"),
    [
        ("Homère", {"kind": "early-person"}, "600 06 $aHomère$xArt"),
        (
            "Arthur (Roi légendaire)",
            {"kind": "person"},
            "600 06 $aArthur$c(Roi légendaire)$xArt",
        ),
        (
            "Jésuites",
            {"kind": "religious-order", "medium": "portraits"},
            "610 26 $aJésuites$xPortraits",
        ),
        ("Alpes", {"kind": "place", "as_form": True}, "651 #6 $aAlpes$vDans l'art"),
        ("651 #6 $aAlpes.", {"forms": ["Index"]}, "651 #6 $aAlpes$xDans l'art$vIndex"),
        ("Canada -- Histoire", {"kind": "place"}, "651 #6 $aCanada$xHistoire$xArt"),
        ("Pêche -- Canada -- 19e siècle", {}, "650 #6 $aPêche$zCanada$y19e siècle$xArt"),
        ("Fronde", {"kind": "conflict", "term": "Guerre"}, "650 #6 $aFronde$xArt et guerre"),
        (
            "Abraham",
            {"kind": "person", "medium": "sacred-book", "term": "le Talmud"},
            "600 06 $aAbraham$xDans le Talmud",
        ),
        (
            "Enfants",
            {"medium": "advertising", "places": ["Canada"], "forms": ["Congrès"]},
            "650 #6 $aEnfants dans la publicité$zCanada$vCongrès",
        ),
    ],
)
def test_options(subject, options, field):
    built = build_field(subject, **{"medium": "art", **options})
    assert (built.field, built.verdict) == (field, "valid")


def test_what_the_table_forbids_is_built_as_invalid():
    built = build_field("Ânes", kind="common-noun", medium="art", places=["Italie"])
    assert (built.verdict, built.fix) == ("invalid", "650 #6 $aÂnes dans l'art")


def test_a_restored_tick_and_a_request_are_reported():
    built = build_field("Paris (France)", kind="place", medium="cinema")
    assert (built.restored, built.request, built.place_may_follow) == (True, "head", False)
    assert built.cell == "https://rameau-kg.example/rvm/table/3/places.subdivision"


def test_a_kind_that_is_assumed_or_doubtful_is_pointed_out():
    assert "read as: place" in build_field("Paris (France)", medium="art").messages[-1]
    war = build_field("Guerre mondiale, 1939-1945", kind="common-noun", medium="art")
    assert war.messages[-1].endswith("1939-1945$xArt et guerre")


@pytest.mark.parametrize(
    ("subject", "field"),
    [
        ("Paris (France)", "651 #6 $aParis (France)$xDans l'art"),
        ("Canada", "651 #6 $aCanada$xDans l'art"),
        ("Canada -- Histoire", "651 #6 $aCanada$xHistoire$xArt"),
        ("Monroe, Marilyn, 1926-1962", "600 16 $aMonroe, Marilyn,$d1926-1962$xPortraits"),
        ("Bonaparte (Famille)", "600 36 $aBonaparte (Famille)$xPortraits"),
        ("Cuba -- 1959 (Révolution)", "651 #6 $aCuba$y1959 (Révolution)$xArt et révolution"),
        ("Indiens d'Amérique", "650 #6 $aIndiens d'Amérique dans l'art"),
        ("650 #6 $aFemmes -- Travail", "650 #6 $aFemmes$xTravail$xArt"),
    ],
)
def test_the_text_may_show_the_kind(subject, field):
    built = build_field(subject, medium="art")
    assert (built.field, built.verdict) == (field, "valid")


@pytest.mark.parametrize(
    "subject",
    ["Homère", "Pierre Trudeau", "Église catholique", "Champagne", "Waterloo, Bataille de, 1815"],
)
def test_a_kind_that_the_text_does_not_show_is_referred(subject):
    built = build_field(subject, medium="literature")
    assert (built.field, built.verdict) == (None, "refer")
    assert len(built.choices) > 1


@pytest.mark.parametrize(
    ("medium", "kind"), [("littérature", "lieu"), ("LITTERATURE", "Lieux"), ("Literature", "PLACE")]
)
def test_names_may_be_french_in_any_case(medium, kind):
    built = build_field("Oz", medium=medium, kind=kind)
    assert (built.field, built.medium) == ("651 #6 $aOz$xDans la littérature", "literature")


def test_every_name_and_label_leads_to_its_own_medium_or_kind():
    tables = bundled_tables()
    kinds = {name: kind.labels for name, kind in tables.kinds.items()}
    for labelled, names in ((tables.media, tables.medium_names), (kinds, tables.kind_names)):
        for name, labels in labelled.items():
            assert {names[name_key(text)] for text in (name, *labels.values())} == {name}


def test_every_kind_in_every_medium_is_built_or_referred_as_its_cells_say():
    tables = bundled_tables()
    for medium in set(tables.media) - {"sacred-book"}:
        for kind in set(tables.kinds) - {"person"}:
            built = build_field("Guerre", kind=kind, medium=medium)
            is_ticked = any(column.cell_for([kind]) for column in tables.columns_of(medium))
            expected = ("valid", ()) if is_ticked else ("refer", ("rvm-undefined",))
            assert (built.verdict, built.rules) == expected, (kind, medium)
            assert bool(built.field) == is_ticked


@pytest.mark.parametrize(
    ("subject", "options", "cause"),
    [
        ("Or", {"medium": "smoke"}, "is not one of literature, art"),
        ("Or", {"kind": "metal"}, "is not one of common-noun"),
        (" ", {}, "no heading"),
        ("$xHistoire", {}, "starts with a name"),
        ("245 10 $aOr", {}, "no row"),
        ("Or dans l'art", {}, "a theme already"),
        ("Fronde", {"kind": "conflict"}, "give the term"),
        ("Or", {"term": "guerre"}, "takes no completing term"),
        ("Or", {"as_form": True}, "is a phrase"),
        ("Or", {"forms": ["Index$xHistoire"]}, "one subdivision at a time"),
        ("Or", {"forms": ["Index"] * 11}, "at most 10"),
    ],
)
def test_unusable_requests(subject, options, cause):
    with pytest.raises(InputError, match=cause):
        build_field(subject, **{"medium": "art", **options})
