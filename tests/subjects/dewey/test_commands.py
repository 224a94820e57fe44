import openpyxl
import pytest

SCHEDULE = """
:areas a skos:ConceptScheme ; skos:prefLabel "Our DDC"@en .
:berlin a skos:Concept ; skos:notation "T2--43155" ; skos:prefLabel "Berlin"@de .
:cars a skos:Concept ; skos:inScheme :areas ; skos:notation "629.22" ;
    skos:prefLabel "Voitures"@fr, "Cars"@en .
:revolution a skos:Concept ; skos:notation "944.04"^^kg:deweyNotation ;
    skos:prefLabel "Révolution"@fr .
:unrelated a skos:Concept ; skos:notation "843" ; skos:prefLabel "Shelf 843"@en .
"""


def captions(item):
    return [part["caption"] for part in item["parts"]]


def summary(item):
    return item["number"], item["ok"], item["base"], item["area"]


def test_analyse_prints_the_fixed_keys_in_order(kg):
    run = kg("dewey", "analyse", "325.21/09438", "843", "32", "--format", "json")
    assert run.status == 1
    assert list(map(summary, run.json)) == [
        ("325.2109438", True, "325.21", "438"),
        ("843", True, "843", None),
        ("32", False, None, None),
    ]
    assert "3, of which 1 invalid" in run.err


def test_the_text_shows_each_reading(kg):
    run = kg("dewey", "analyse", "709.8103", "--lang", "fr")
    assert run.status == 0
    assert all(text in run.out for text in ("Brésil", "Dictionnaires", "ou, selon une option"))


@pytest.mark.parametrize("arguments", [["-"], []])
def test_numbers_come_from_standard_input(kg, arguments):
    run = kg("dewey", "analyse", *arguments, "--format=json", stdin="709.81\r\n\r\n914.4\r\n")
    assert [item["area"] for item in run.json] == ["81", "44"]


@pytest.mark.parametrize("flag", [["--file"], []])
def test_numbers_come_from_a_french_csv(kg, tmp_path, flag):
    path = tmp_path / "list.csv"
    path.write_bytes("Titre;Indice Dewey\nÉté;709,81\nHiver;20\n".encode("cp1252"))
    run = kg("dewey", "analyse", *flag, path, "--format=json")
    assert [item["number"] for item in run.json] == ["709.81", "020"]


def test_a_spreadsheet_gets_its_zeros_back(kg, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Rayon", "Mine"], ["A", 4.6], ["B", 709.81]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    run = kg("dewey", "analyse", "-f", "list.xlsx", "--column", "mine", "--format=json")
    assert [item["number"] for item in run.json] == ["004.6", "709.81"]


def test_a_missing_list_is_unusable_input(kg):
    run = kg("dewey", "analyse", "-f", "absent.txt")
    assert (run.status, run.out, "absent.txt" in run.err) == (2, "", True)


def test_build_says_what_it_dropped(kg):
    arguments = ["dewey", "build", "700", "--area=Brazil", "--aspect=serials", "--aspect=021"]
    [item] = kg(*arguments, "--format=json").json
    assert summary(item) == ("709.81021", True, "700", "81")
    assert [dropped["aspect"] for dropped in item["dropped"]] == ["serials"]
    text = kg(*arguments).out
    assert text.startswith("709.81021\n")
    assert "dropped serials" in text


def test_build_refuses_an_unknown_aspect(kg):
    run = kg("dewey", "build", "700", "--area=81", "--aspect=gossip")
    assert (run.status, "statistics" in run.err) == (2, True)


def test_a_schedule_file_names_classes_areas_and_periods(kg, turtle):
    own = ["--schedule", turtle(SCHEDULE), "--format=json"]
    cars, novels = kg("dewey", "analyse", "629.22209431554", "843", *own).json
    assert captions(cars) == ["Cars (under 629.22)", "In a place", "Berlin (a part of it)"]
    assert captions(novels) == ["Shelf 843"]
    period = ["--aspect=period=Révolution", "--history-option"]
    assert kg("dewey", "build", "700", "--area=44", *period, *own).json[0]["number"] == "709.4404"
    assert kg("dewey", "build", "700", "--area=berlin", *own).json[0]["number"] == "709.43155"


def test_the_store_gives_only_what_is_marked_as_dewey(kg, turtle):
    assert kg("load", turtle(SCHEDULE)).status == 0
    run = kg("dewey", "analyse", "629.220943155", "944.041", "843", "--format=json")
    assert list(map(captions, run.json)) == [
        ["Cars", "In a place", "Berlin"],
        ["History", "France", "Révolution"],
        ["Letters (under 800)"],
    ]


def test_a_file_with_no_dewey_caption_is_refused(kg, turtle):
    path = turtle(':a a skos:Concept ; skos:prefLabel "A"@en .')
    run = kg("dewey", "analyse", "700", "--schedule", path)
    assert (run.status, "T2--81" in run.err) == (2, True)


def test_a_second_area_is_a_second_place(kg):
    areas = ["--area", "Pologne", "--area", "Canada", "--area", "81"]
    [built] = kg("dewey", "build", "325.21", *areas, "--format", "json").json
    assert built["number"] == "325.21094380971"
    assert [dropped["aspect"] for dropped in built["dropped"]] == ["place=81"]
