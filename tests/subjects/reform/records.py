"""MARC records written as lines, and built and read back without the package's own code."""

import re

from kg.subjects.reform.editing import MigrationOptions
from kg.subjects.reform.migration import migrate_bytes

BIBLIOGRAPHIC = "nam  "
PREFIXES = """@prefix kg: <https://rameau-kg.example/def/> .
@prefix reform: <https://rameau-kg.example/reform/> .
"""


def iso2709(*lines, kind=BIBLIOGRAPHIC, encode=str.encode):
    """`kind` is the leader's positions 5 to 9."""
    fields = []
    for line in lines:
        tag, text = line[:3], line[4:]
        if tag >= "010":
            text = "  " + re.sub(r" ?\$(.) ?", "\x1f\\1", text)
        fields.append((tag, encode(text) + b"\x1e"))
    directory, start = "", 0
    for tag, data in fields:
        directory += f"{tag}{len(data):04}{start:05}"
        start += len(data)
    base = 25 + len(directory)
    leader = f"{base + start + 1:05}{kind}22{base:05}   450 "
    return f"{leader}{directory}\x1e".encode() + b"".join(data for _, data in fields) + b"\x1d"


def book(*subjects, number="B1", encode=str.encode):
    return iso2709(f"001 {number}", "200 $a Été", *subjects, encode=encode)


def authority(number, *lines, status="c"):
    entity = "c" if any(line.startswith("215") for line in lines) else "j"
    identifier = f"FRBNF{number}" if isinstance(number, int) else number
    return iso2709(f"001 {identifier}", *lines, kind=f"{status}x  {entity}")


def raw_fields(record):
    base = int(record[12:17])
    tags = re.findall(rb"(...)\d{9}", record[24 : base - 1])
    return list(zip(map(bytes.decode, tags), record[base:-2].split(b"\x1e"), strict=True))


def split(data):
    return [record + b"\x1d" for record in data.split(b"\x1d")[:-1]]


def lines_of(record):
    """Every field but the number and the title."""
    return [
        tag + re.sub("\x1f(.)", r" $\1 ", data[2:].decode())
        for tag, data in raw_fields(record)
        if tag >= "010" and tag != "200"
    ]


def migrated(*records, **options):
    """The last record's fields, and the report. A second run must change nothing."""
    first = migrate_bytes(b"".join(records), "test.mrc", options=MigrationOptions(**options))
    second = migrate_bytes(first.data, "test.mrc", options=MigrationOptions(**options))
    assert second.data == first.data
    assert second.summary.changes == 0
    return lines_of(split(first.data)[-1]), first.changes


def reviews(changes):
    return [(change.rule, change.after) for change in changes if change.status == "review"]
