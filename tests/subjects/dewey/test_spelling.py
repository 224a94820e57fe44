import pytest

from kg.subjects.dewey.analysis import analyse


@pytest.mark.parametrize(
    "typed",
    [
        "325.21/09438",
        "325/.21/09438",
        "325'.21’09438",
        " 325.210 943 8 ",
        "325.210\u00a0943\u202f8",
        "\ufeff325,2109438",
        "325 210 943 8",
        "３２５.2109438",
        "325.2109438.",
        "[325.2109438]",
        "325.2109438 s",
        "325.2109438 (oeuvre)",
        "325.2109438 DUR 2001",
        "DEW 325.2109438",
        "C325.2109438",
    ],
)
def test_catalogue_spellings_are_one_number(typed):
    read = analyse(typed)
    assert (read.number, read.area, read.typed) == ("325.2109438", "438", typed)


def test_what_is_left_aside_is_said():
    assert [note.en for note in analyse("j709.81 DUR").notes] == [
        "“j” is not part of the number.",
        "“DUR” is not part of the number.",
    ]


@pytest.mark.parametrize("typed", ["—0981", "-0981", "--0981", "T1—0981", "T1--098 1", "0981"])
def test_table_notation_has_no_base(typed):
    read = analyse(typed)
    assert (read.number, read.base, read.area) == ("—0981", None, "81")


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ("", "character 1: a Dewey number starts with three digits"),
        ("roman", "character 1: a Dewey number starts with three digits"),
        ("20", "cut 020 short"),
        ("4.6", "cut 004.6 short"),
        ("3252.1", "character 5: the dot comes after the third digit"),
        ("325.21.09", "character 7: a Dewey number has one dot"),
        ("843.9 844.1", "character 10: a Dewey number has one dot"),
        ("629.2O9", "character 6: 'O' cannot be"),
        ("330-339", "character 4: '-' cannot be"),
        ("843 ; 844", "character 5: ';' cannot be"),
        ("—09.81", "character 4: table notation has no dot"),
        ("300." + "1" * 48, "at most 50 digits"),
        ("3" * 201, "at most 200 characters"),
    ],
)
def test_a_bad_number_gets_its_place_and_cause(typed, error):
    read = analyse(typed)
    assert (read.ok, read.base, read.area, read.parts) == (False, None, None, ())
    assert error in read.error


def test_an_error_is_english_text_that_can_be_said_in_french():
    read = analyse("roman")
    assert read.error == read.as_json()["error"]
    assert (
        read.as_json("fr")["error"] == "caractère 1 : un indice Dewey commence par trois chiffres"
    )
