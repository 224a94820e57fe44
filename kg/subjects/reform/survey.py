"""The first pass over a file to migrate: the authorities that it holds."""

import re
from itertools import islice
from typing import IO

from kg.core.errors import InputError
from kg.formats.marc.blocks import read_blocks
from kg.formats.marc.reader import open_marc
from kg.formats.marc.record import RecordKind, StoredRecord
from kg.subjects.reform.authorities import Authority, marc_authority

_SAMPLE_SIZE = 50
# In ISO 2709: the end of a record, then a leader whose type of record is not bibliographic.
_OTHER_LEADER = re.compile(rb"\x1d[\r\n]*+.{6}[^a-gi-mr]", re.DOTALL)
_OVERLAP = 32


def own_authorities(source: IO[bytes], name: str, max_bytes: int | None) -> list[Authority]:
    """Refuses a file that has records and no UNIMARC. Leaves `source` where it was."""
    start = source.tell()
    is_catalogue = _has_only_bibliographic_leaders(source)
    source.seek(start)
    pieces = open_marc(source, name, max_bytes=max_bytes).pieces
    records = (piece for piece in pieces if isinstance(piece, StoredRecord) and not piece.fault)
    authorities: list[Authority] = []
    kinds: set[RecordKind] = set()
    for batch in iter(lambda: list(islice(records, _SAMPLE_SIZE)), []):
        kinds |= {record.kind for record in batch}
        authorities += filter(None, map(marc_authority, batch))
        # Some systems give authorities a bibliographic leader, so the first records are read.
        if is_catalogue and kinds == {RecordKind.UNIMARC_BIBLIOGRAPHIC}:
            break
    source.seek(start)
    if kinds and kinds.isdisjoint({RecordKind.UNIMARC_AUTHORITY, RecordKind.UNIMARC_BIBLIOGRAPHIC}):
        found = ", ".join(sorted(kind.value for kind in kinds))
        raise InputError(name, f"the reform applies to UNIMARC, and these records are: {found}")
    return authorities


def _has_only_bibliographic_leaders(source: IO[bytes]) -> bool:
    """Spares a plain catalogue a whole reading. False for XML and compressed files."""
    if not source.read(5).isdigit():
        return False
    tail = b""
    for block in read_blocks(source):
        if _OTHER_LEADER.search(tail + block):
            return False
        tail = block[-_OVERLAP:]
    return True
