import gzip
import io
import tarfile
import tracemalloc
from xml.sax.saxutils import escape

import pytest

from kg.core.errors import InputError
from kg.formats.marc import blocks
from kg.formats.marc.reader import looks_like_marc, open_marc, read_marc
from kg.formats.marc.record import RecordKind
from tests.formats.marc.samples import (
    AUTHORITY,
    BOOK,
    INTERMARC,
    collection,
    field,
    fields_of,
    iso,
    read,
    xml,
)

LINES = ("001 12", "200 1# $aMœurs d’été & d'hiver", "607 ## $aGrèce$xCivilisation")
FIELDS = [field(line) for line in LINES]
RECORD = iso(*LINES)
DOCUMENT = collection(xml(*LINES), xml(*LINES))


def sru(*records):
    inside = "".join(f"<s:record><s:recordData>{r}</s:recordData></s:record>" for r in records)
    return (
        '<s:searchRetrieveResponse xmlns:s="http://www.loc.gov/zing/srw/" xmlns:m="urn:m">'
        f"<s:records>{inside}</s:records></s:searchRetrieveResponse>"
    )


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{DOCUMENT}'


TWO_RECORDS = {
    "plain": RECORD * 2,
    "line ends": RECORD + b"\r\n" + RECORD + b"\n\x1a",
    "byte-order mark": b"\xef\xbb\xbf" + RECORD * 2,
    "length too short": b"00050" + RECORD[5:] + RECORD,
    "length too long": b"09999" + RECORD[5:] + RECORD,
    "length blank": b"     " + RECORD[5:] + RECORD,
    "no terminators": RECORD[:-1] * 2,
    "gzip": gzip.compress(RECORD, mtime=0) + gzip.compress(RECORD, mtime=0),
    "marcxml": DOCUMENT.encode(),
    "no envelope": (xml(*LINES) * 2).encode(),
    "commented out": collection(xml(*LINES), f"<!-- {xml('001 x')} -->", xml(*LINES)).encode(),
    "xml byte-order mark": DOCUMENT.encode("utf-8-sig"),
    "utf-16": declared("UTF-16").encode("utf-16"),
    "utf-16 unmarked": DOCUMENT.encode("utf-16-be"),
    "utf-16 declared as utf-8": declared("UTF-8").encode("utf-16"),
    "windows-1252": declared("windows-1252").encode("cp1252"),
    "windows-1252 declared as utf-8": declared("UTF-8").encode("cp1252"),
    "utf-8 declared as latin-1": declared("ISO-8859-1").encode(),
    "references": DOCUMENT.encode("ascii", "xmlcharrefreplace"),
    "control character": DOCUMENT.replace("Grèce", "Gr\x1bèce").encode(),
    "sru": sru(*[xml(*LINES, prefix="m:")] * 2).encode(),
    "sru as text": sru(*[escape(xml(*LINES))] * 2).encode(),
    "sru as cdata": sru(*[f"<![CDATA[{xml(*LINES)}]]>"] * 2).encode(),
    "oai-pmh": "<OAI-PMH><record><header status='deleted'/></record>{0}{0}</OAI-PMH>".format(
        f"<record><header/><metadata>{xml(*LINES)}</metadata></record>"
    ).encode(),
}


@pytest.mark.parametrize("name", TWO_RECORDS)
def test_every_container_gives_the_same_records(name):
    assert fields_of(TWO_RECORDS[name]) == [FIELDS, FIELDS]


@pytest.mark.parametrize("name", ["line ends", "marcxml", "commented out", "utf-16", "sru", "gzip"])
def test_blocks_may_end_anywhere(name, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK", 7)
    monkeypatch.setattr(blocks, "HEAD", 300)
    assert fields_of(TWO_RECORDS[name]) == [FIELDS, FIELDS]


def test_lengths_counted_in_characters():
    data = iso(*LINES, encode=lambda text: text.encode("cp1252")).decode("cp1252").encode()
    assert fields_of(data) == [FIELDS]


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (RECORD[:80], "cut short"),
        (RECORD[:30] + b"?" + RECORD[31:], "directory is unreadable"),
        (RECORD.replace(b"12\x1e", b"12"), "lists 3 fields and the record holds 2"),
        (b"rubbish\x1d", "directory is unreadable"),
    ],
    ids=range(4),
)
def test_a_damaged_record_costs_only_itself(damaged, cause):
    records, [problem] = read(RECORD + damaged + RECORD)
    assert [record.fields for record in records] == [FIELDS, FIELDS]
    assert (problem.source, problem.place) == ("file", "record 2")
    assert cause in problem.cause


@pytest.mark.parametrize(
    "damaged",
    [
        xml(*LINES).replace("&amp;", "&"),
        xml(*LINES).replace("</subfield>", "", 1),
        xml(*LINES).replace("</record>", ""),
        xml(*LINES).replace("<record>", ""),
    ],
    ids=range(4),
)
def test_a_damaged_xml_record_costs_only_itself(damaged):
    records, [problem] = read(collection(xml(*LINES), damaged, xml(*LINES)))
    assert [record.fields for record in records] == [FIELDS, FIELDS]
    assert problem.place.startswith("record 2 (line 1")


def read_up_to_the_cut(data):
    records = []
    with pytest.raises(blocks.CutShort, match="--allow-truncated"):
        for record in read_marc(io.BytesIO(data), "file", lambda problem: None):
            records.append(record.fields)
    return records


def test_a_document_that_never_ends_is_refused():
    unclosed = collection(xml(*LINES), "<!--", xml(*LINES))
    assert read_up_to_the_cut(unclosed.encode()) == [FIELDS]


@pytest.mark.parametrize("before", ["", DOCUMENT], ids=["alone", "after another document"])
def test_xml_is_refused_wherever_it_is_cut(before):
    document = DOCUMENT.rstrip().encode()
    for end in range(document.index(b"<record"), len(document)):
        data = before.encode() + document[:end]
        assert read_up_to_the_cut(data) == [FIELDS] * data.count(b"</record>")


@pytest.mark.parametrize("padding", [b"", b"\n", bytes(100)])
def test_iso_2709_is_refused_wherever_a_record_is_cut(padding):
    for end in range(1, len(RECORD) - 1):
        assert read_up_to_the_cut(RECORD * 9 + RECORD[:end] + padding) == [FIELDS] * 9


@pytest.mark.parametrize(
    ("data", "problems"),
    [
        (RECORD + RECORD[:-1], 0),
        (RECORD * 2 + b"Export finished.\n", 1),
        (RECORD * 2 + RECORD[:80] + b"\x1d", 1),
        (xml(*LINES) * 2, 0),
        (DOCUMENT + "<!-- <collection> -->", 0),
        (collection(xml(*LINES), xml(*LINES), xml(*LINES).replace("</record>", "")), 1),
    ],
    ids=range(6),
)
def test_an_untidy_end_is_not_taken_for_a_cut(data, problems):
    records, reported = read(data)
    assert (len(records), len(reported)) == (2, problems)


def test_a_servers_error_is_reported():
    reply = sru("<diagnostic><uri>1/2</uri><message>Try again</message></diagnostic>")
    assert "Try again" in str(read(reply)[1][0])


def test_problems_stop_the_reader_by_default():
    with pytest.raises(InputError, match="record 2"):
        list(read_marc(io.BytesIO(RECORD + RECORD[:80]), "file"))


def test_entities_are_refused_and_dtds_left_unread(tmp_path):
    (tmp_path / "own.dtd").write_text('<!ENTITY word "read">')
    document = collection(xml("001 WORD")).replace("WORD", "&word;")
    with pytest.raises(InputError, match="entities"):
        read(f'<!DOCTYPE collection [<!ENTITY word "x">]>{document}')
    records, [problem] = read(f'<!DOCTYPE collection SYSTEM "{tmp_path}/own.dtd">{document}')
    assert records == []
    assert "not defined" in problem.cause


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: b"title;author\n", "not MARC"),
        (lambda: b"<" + b"a" * 60_000, "not MARC"),
        (lambda: gzip.compress(RECORD)[:-12], "cut short"),
        (lambda: b"\x1f\x8b" + RECORD, "damaged"),
        (lambda: gzip.compress(RECORD + b"\n" * 40_000_000), "expands more than"),
        (lambda: b"<collection><record>" + b" " * 9_000_000, "no record ends"),
    ],
)
def test_unusable_files(make, cause):
    with pytest.raises(InputError, match=cause):
        read(make())


def test_a_limit_on_the_unpacked_size():
    with pytest.raises(InputError, match="more than 1,000 bytes"):
        list(open_marc(io.BytesIO(gzip.compress(RECORD * 50)), "file", max_bytes=1000).pieces)


def test_other_formats_are_not_taken_for_marc():
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        member = tarfile.TarInfo("a.mrc")
        member.size = 3 * len(RECORD)
        tar.addfile(member, io.BytesIO(RECORD * 3))
    assert not looks_like_marc(archive.getvalue())
    assert not looks_like_marc(b'<rdf:RDF xmlns:rdf="x"><datafield tag="1"/></rdf:RDF>')
    assert not looks_like_marc(b'<http://a/b> <http://a/c> "<leader>" .')
    assert looks_like_marc(b"rubbish\x1d" + RECORD)


@pytest.mark.parametrize(
    ("head", "record"), [(b"", RECORD), (b"<collection>", xml(*LINES).encode())], ids=["iso", "xml"]
)
def test_memory_does_not_grow_with_the_file(head, record, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK", 4096)

    def peak(count):
        stream = io.BytesIO(head + record * count + head.replace(b"<", b"</"))
        tracemalloc.start()
        assert sum(1 for _ in read_marc(stream, "file", lambda _: None)) == count
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(4000) < 1.5 * peak(1000)


@pytest.mark.parametrize(
    ("leader", "restored"),
    [
        (" cx j22 3 45 ", "cx  j"),
        ("01234nam 2200301 450", "nam  "),
        ("00186 a2200085 4500", "    a"),
    ],
)
def test_collapsed_leaders(leader, restored):
    [record], _ = read(xml("001 1", leader=leader))
    assert (len(record.leader), record.leader[5:12]) == (24, restored + "22")


BLANK = "00000    a2200000   4500"


@pytest.mark.parametrize(
    ("leader", "lines", "kind"),
    [
        (AUTHORITY, ["250 ## $aArt"], RecordKind.UNIMARC_AUTHORITY),
        (AUTHORITY, ["160 ## $ae-fr---", "215 ## $aFrance"], RecordKind.UNIMARC_AUTHORITY),
        ("00000dx  j2200000   45  ", ["001 1"], RecordKind.UNIMARC_AUTHORITY),
        (BLANK, ["215 ## $aFrance"], RecordKind.UNIMARC_AUTHORITY),
        (BLANK, ["152 ## $bNP", "200 ## $aHugo"], RecordKind.UNIMARC_AUTHORITY),
        (BOOK, ["200 1# $aTitre", "215 ## $a200 p."], RecordKind.UNIMARC_BIBLIOGRAPHIC),
        (BLANK, ["215 ## $a200 p.", "607 ## $aFrance"], RecordKind.UNIMARC_BIBLIOGRAPHIC),
        (AUTHORITY, ["607 ## $aFrance"], RecordKind.UNIMARC_BIBLIOGRAPHIC),
        (BOOK, ["245 10 $aTitle", "250 ## $a2nd ed."], RecordKind.MARC21_BIBLIOGRAPHIC),
        (BOOK, ["650 #6 $aArt"], RecordKind.MARC21_BIBLIOGRAPHIC),
        (INTERMARC, ["166 ## $aArt"], RecordKind.INTERMARC_AUTHORITY),
        (BLANK, ["141 ## $aBible", "624 ## $a200"], RecordKind.INTERMARC_AUTHORITY),
        ("00000nz  a2200000n  4500", ["150 ## $aArt"], RecordKind.OTHER),
        ("00000ny  a2200000n  4500", ["852 ## $aLibrary"], RecordKind.OTHER),
    ],
)
def test_kinds(leader, lines, kind):
    assert read(iso(*lines, leader=leader))[0][0].kind is kind
