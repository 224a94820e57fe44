"""MARC files for tests, written without the package's help."""

import io
from xml.sax.saxutils import escape

from kg.formats.marc.reader import read_marc
from kg.formats.marc.record import Field, Subfield

AUTHORITY = "00000cx  j2200000   45  "
BOOK = "00000nam  2200000   450 "
INTERMARC = "00000c0 am2200000   45  "


def field(line):
    """From "001 12" or "250 ## $aArt$yItalie"."""
    tag, rest = line[:3], line[4:]
    if tag < "010":
        return Field(tag, value=rest)
    parts = rest[3:].split("$")[1:]
    return Field(tag, rest[:2].replace("#", " "), tuple(Subfield(p[0], p[1:]) for p in parts))


def iso(*lines, leader=BOOK, encode=str.encode):
    """A line in bytes is taken as already encoded."""
    directory = body = b""
    for line in lines:
        raw = line if isinstance(line, bytes) else encode(line)
        data = raw[4:] if raw[:3] < b"010" else raw[4:6].replace(b"#", b" ") + raw[7:]
        data = data.replace(b"$", b"\x1f") + b"\x1e"
        directory += b"%b%04d%05d" % (raw[:3], len(data), len(body))
        body += data
    base = 24 + len(directory) + 1
    head = f"{base + len(body) + 1:05}{leader[5:12]}{base:05}{leader[17:]}"
    return head.encode() + directory + b"\x1e" + body + b"\x1d"


def xml(*lines, leader=BOOK, prefix=""):
    out = [f"<{prefix}record>", f"  <{prefix}leader>{leader}</{prefix}leader>"]
    for item in map(field, lines):
        if item.tag < "010":
            name = f"{prefix}controlfield"
            out.append(f'  <{name} tag="{item.tag}">{escape(item.value)}</{name}>')
            continue
        first, second = item.indicators
        out.append(f'  <{prefix}datafield tag="{item.tag}" ind1="{first}" ind2="{second}">')
        out += [
            f'    <{prefix}subfield code="{code}">{escape(value)}</{prefix}subfield>'
            for code, value in item.subfields
        ]
        out.append(f"  </{prefix}datafield>")
    return "\n".join([*out, f"</{prefix}record>\n"])


def collection(*records):
    return f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{"".join(records)}</collection>\n'


def read(data):
    """The records and the problems."""
    problems = []
    stream = io.BytesIO(data.encode() if isinstance(data, str) else data)
    return list(read_marc(stream, "file", problems.append)), problems


def fields_of(data):
    records, problems = read(data)
    assert problems == []
    return [record.fields for record in records]
