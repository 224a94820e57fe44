import pytest

from kg.core import identifiers

ARK = "ark:/12148/cb11931476k"


@pytest.mark.parametrize(
    ("read", "text", "expected"),
    [
        ("ark_name", f"https://catalogue.bnf.fr/{ARK}", "cb11931476k"),
        ("ark_name", "ark:12148/cb11931476k.public", "cb11931476k"),
        ("ark_name", "ark:/99999/cb11931476k", ""),
        ("ark_name", f"{ARK}9", ""),
        ("ark_number", f"http://data.bnf.fr/{ARK}#about", "11931476"),
        ("frbnf_number", "FRBNF119314766", "11931476"),
        ("frbnf_number", "11931476", ""),
        ("opening_bnf_number", " 11931476", "11931476"),
        ("stated_ppn", "(IdRef)02731667x", "02731667X"),
        ("stated_ppn", "02731667X", ""),
        ("ppn_of_iri", "https://www.idref.fr/02731667X/id", "02731667X"),
        ("typed_bnf_number", "frbnf 119314766", "11931476"),
        ("typed_bnf_number", "02731667X", ""),
        ("typed_ppn", "PPN: 02731667X", "02731667x"),
        ("typed_ark_start", "11931476", "cb11931476"),
        ("typed_ark_start", ARK.upper(), "cb11931476k"),
        ("typed_ark_start", "Musique", ""),
        ("canonical_iri", f"https://data.bnf.fr/{ARK}", f"http://data.bnf.fr/{ARK}"),
        ("canonical_iri", "https://example.org/a", "https://example.org/a"),
    ],
)
def test_an_identifier_is_read_from_its_spellings(read, text, expected):
    assert getattr(identifiers, read)(text) == expected


def test_an_ark_is_never_made_up_from_a_number():
    assert identifiers.written_like(ARK, "12103807", "https://example.org/local") == ""
