import pytest

from kg.formats.marc.reader import read_marc


def field(tag, **subfields):
    inner = "".join(
        f'<subfield code="{k.lstrip("_")}">{v}</subfield>' for k, v in subfields.items()
    )
    return f'<datafield tag="{tag}" ind1=" " ind2=" ">{inner}</datafield>'


def record(leader, number, *fields):
    control = f'<controlfield tag="001">{number}</controlfield>'
    return f"<record><leader>{leader}</leader>{control}{''.join(fields)}</record>\n"


def unimarc(number, *fields):
    return record("00000nx  j2200000   450 ", number, *fields, field("801", a="FR", b="Test"))


def codes_in(path, tag):
    with path.open("rb") as stream:
        return [[f.first("a") for f in r.get(tag)] for r in read_marc(stream, path.name)]


@pytest.fixture
def marc(tmp_path):
    def write(*records):
        text = (
            f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{"".join(records)}</collection>'
        )
        (tmp_path / "in.xml").write_text(text, encoding="utf-8")
        return tmp_path / "in.xml"

    return write


def test_only_sure_codes_are_written_and_recorded_ones_are_kept(kg, marc, tmp_path):
    coded = unimarc("1", field("250", a="Musique"), field("686", a="540"))
    source = marc(
        coded,
        unimarc("2", field("250", a="Rock vocal"), field("550", _5="g", a="Chansons")),
        unimarc("3", field("250", a="Zorglubidés")),
        unimarc("4", field("250", a="Qz")),
    )
    out = tmp_path / "out.xml"
    run = kg("infer", source, "--all", "-o", out)
    assert codes_in(out, "686") == [["540"], ["780"], [], []]
    assert "out.xml: 1. Left as they were, below high confidence: 1." in run.err
    text = out.read_text(encoding="utf-8")
    assert coded in text
    assert text.index('tag="550"') < text.index(">780<") < text.rindex("Note de regroupement")
    kg("infer", source, "-o", out, "--min-confidence", "low")
    assert codes_in(out, "686") == [["540"], ["780"], ["590"], []]
    assert [item["label"] for item in kg("infer", out, "--format", "json").json] == ["Qz"]


def test_intermarc_takes_624(kg, marc, tmp_path):
    source = marc(record("00000c0 as22000272  45  ", "FRBNF119311240", field("166", a="Art dogon")))
    kg("infer", source, "-o", "out.xml", "--min-confidence", "medium")
    assert codes_in(tmp_path / "out.xml", "624") == [["390", "700"]]


def test_the_input_is_never_overwritten_and_must_be_marc(kg, marc, vocabulary, tmp_path):
    source = marc(unimarc("1", field("250", a="Jazz")))
    before = source.read_bytes()
    assert kg("infer", source, "-o", source).status == 2
    assert source.read_bytes() == before
    assert kg("infer", vocabulary(a=("Jazz",)), "-o", "out.mrc").status == 2
    assert not (tmp_path / "out.mrc").exists()


def test_a_real_file_gains_only_686_fields(kg, real_data, tmp_path):
    source = real_data / "rameau" / "unimarc-authorities.mrc"
    assert kg("infer", source, "-o", "out.mrc", "--min-confidence", "low").status == 0
    changed = 0
    with source.open("rb") as old, (tmp_path / "out.mrc").open("rb") as new:
        for before, after in zip(read_marc(old, "old"), read_marc(new, "new"), strict=True):
            assert [f for f in after.fields if f in before.fields] == list(before.fields)
            added = {f.tag for f in after.fields if f not in before.fields}
            assert added <= {"686"}
            changed += bool(added)
    assert changed > 50
