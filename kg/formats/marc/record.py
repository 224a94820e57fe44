"""A MARC record and its fields, as decoded text."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple


class RecordKind(Enum):
    UNIMARC_AUTHORITY = "UNIMARC authority"
    UNIMARC_BIBLIOGRAPHIC = "UNIMARC bibliographic"
    INTERMARC_AUTHORITY = "INTERMARC authority"
    MARC21_BIBLIOGRAPHIC = "MARC 21 bibliographic"
    OTHER = "other"


class Subfield(NamedTuple):
    code: str
    value: str


@dataclass(frozen=True, slots=True)
class Field:
    """A control field has a `value`; a data field has `indicators` and `subfields`."""

    tag: str
    indicators: str = "  "
    subfields: tuple[Subfield, ...] = ()
    value: str = ""

    @property
    def is_control(self) -> bool:
        return not self.subfields and (bool(self.value) or self.tag.startswith("00"))

    def values(self, code: str) -> list[str]:
        return [subfield.value for subfield in self.subfields if subfield.code == code]

    def first(self, code: str) -> str:
        for subfield in self.subfields:
            if subfield.code == code:
                return subfield.value
        return ""


class Record:
    """`place` says where the record is in its file; `tags` lists its fields' tags, in order."""

    stated_format = ""
    """The `format` attribute of a MarcXchange record, in lower case."""
    _kind: RecordKind | None = None
    _all: list[Field] | None = None

    def __init__(self, leader: str, fields: Sequence[Field], place: str = "") -> None:
        self.leader = leader.ljust(24)
        self.place = place
        self.tags: Sequence[str] = [field.tag for field in fields]
        self._fields = dict(enumerate(fields))

    def field(self, index: int) -> Field:
        return self._fields[index]

    @property
    def fields(self) -> Sequence[Field]:
        if self._all is None:
            self._all = list(map(self.field, range(len(self.tags))))
        return self._all.copy()

    @property
    def kind(self) -> RecordKind:
        if self._kind is None:
            self._kind = _kind_of(self)
        return self._kind

    @property
    def is_deleted(self) -> bool:
        return self.leader[5] == "d"

    def get(self, *tags: str) -> list[Field]:
        return [self.field(index) for index, tag in enumerate(self.tags) if tag in tags]

    def control(self, tag: str) -> str:
        return self.field(self.tags.index(tag)).value if tag in self.tags else ""

    def first(self, tag: str, code: str) -> str:
        return next((value for field in self.get(tag) for value in field.values(code)), "")


class StoredRecord(Record, ABC):
    """A record that keeps the bytes it came from, and decodes a field when it is asked for."""

    fault = ""
    """Why the record, though readable, is not to be trusted with an edit."""

    def __init__(self, raw: bytes, leader: str, tags: Sequence[str], place: str) -> None:
        self.raw = raw
        self.leader = self._stored_leader = leader
        self.place = place
        self.tags = tags
        self._fields = {}

    def field(self, index: int) -> Field:
        field = self._fields.get(index)
        if field is None:
            field = self._fields[index] = self._decode(index)
        return field

    @abstractmethod
    def _decode(self, index: int) -> Field: ...

    @abstractmethod
    def with_fields(self, fields: Sequence[Field | int]) -> bytes:
        """The record with these fields and its present `leader`, reusing every byte it can.

        An index stands for that field of the record. Raises `Unwritable`.
        """

    def leader_changes(self) -> dict[int, str]:
        """The positions that were given another code since the record was read."""
        if self.leader == self._stored_leader:
            return {}
        if len(self.leader) != 24:
            raise Unwritable("a leader has 24 characters")
        pairs = enumerate(zip(self._stored_leader, self.leader, strict=True))
        changes = {position: new for position, (old, new) in pairs if old != new}
        if not all(code.isascii() and (code.isalnum() or code == " ") for code in changes.values()):
            raise Unwritable("a leader holds only letters, digits and blanks")
        return changes

    def as_indexes(self, fields: Sequence[Field | int]) -> list[Field | int]:
        """With an index in the place of each field that is one of the record's own."""
        # Two fields may read the same and differ in bytes, so identity comes before equality.
        decoded = {id(field): index for index, field in self._fields.items()}
        items = [decoded.pop(id(item), item) for item in fields]
        left = sorted(set(range(len(self.tags))).difference(i for i in items if isinstance(i, int)))
        for position, item in enumerate(items):
            if isinstance(item, Field):
                same = (i for i in left if self.tags[i] == item.tag and self.field(i) == item)
                if (index := next(same, None)) is not None:
                    items[position] = index
                    left.remove(index)
        return items


class Damage(NamedTuple):
    """Bytes that should have been a record."""

    raw: bytes
    place: str
    fault: str


class Diagnostic(Damage):
    """What an SRU server sent in the place of a record."""


Piece = StoredRecord | Damage | bytes
"""A file is a run of pieces; plain bytes are what stands between records."""


class Unwritable(ValueError):
    """The format or the encoding cannot hold an edit."""


UNIMARC_HEADINGS = frozenset(
    {"200", "210", "215", "216", "217", "220", "223", "230", "231", "232", "235", "240", "241"}
    | {"242", "243", "245", "250", "260", "280"}
)
INTERMARC_SUBJECTS = frozenset(str(tag) for tag in range(160, 169))
INTERMARC_HEADINGS = INTERMARC_SUBJECTS | {"100", "110", "123", "141", "144", "145", "170", "176"}
_UNIMARC_ONLY = frozenset({"200", "210", "215", "220", "230", "240", "250", "280"})
_INTERMARC_SIGNS = (INTERMARC_SUBJECTS - {"162"}) | {"624"}
_BIBLIOGRAPHIC_TYPES = frozenset("abcdefgijklmoprt")


def _kind_of(record: Record) -> RecordKind:
    """Local systems blank or overwrite the leader, so the fields have a say too."""
    tags = set(record.tags)
    record_type = record.leader[6]
    if _is_intermarc(record, tags):
        return RecordKind.OTHER if "245" in tags else RecordKind.INTERMARC_AUTHORITY
    if "245" in tags and "200" not in tags and record_type not in "xyz":
        return RecordKind.MARC21_BIBLIOGRAPHIC
    if "606" in tags or "607" in tags:
        return RecordKind.UNIMARC_BIBLIOGRAPHIC
    if record_type in "xy":  # also MARC 21's holdings
        is_holding = "852" in tags and tags.isdisjoint(UNIMARC_HEADINGS)
        return RecordKind.OTHER if is_holding else RecordKind.UNIMARC_AUTHORITY
    if record_type == "z":  # also MARC 21's authorities
        return RecordKind.OTHER if tags.isdisjoint(_UNIMARC_ONLY) else RecordKind.UNIMARC_AUTHORITY
    if _has_authority_fields(record, tags):
        return RecordKind.UNIMARC_AUTHORITY
    if "200" in tags:
        return RecordKind.UNIMARC_BIBLIOGRAPHIC
    if not tags.isdisjoint(("650", "651", "655", "082", "080")):
        return RecordKind.MARC21_BIBLIOGRAPHIC
    if record_type in _BIBLIOGRAPHIC_TYPES:
        return (
            RecordKind.MARC21_BIBLIOGRAPHIC if "008" in tags else RecordKind.UNIMARC_BIBLIOGRAPHIC
        )
    is_indexed = not tags.isdisjoint(("600", "601", "608", "675", "676"))
    return RecordKind.UNIMARC_BIBLIOGRAPHIC if is_indexed else RecordKind.OTHER


def _is_intermarc(record: Record, tags: set[str]) -> bool:
    if record.stated_format:
        return record.stated_format.startswith("intermarc")
    # UNIMARC has a coded 160, but never without a 2XX; MARC 21 authorities have a 162.
    if not tags.isdisjoint(_INTERMARC_SIGNS) and tags.isdisjoint(_UNIMARC_ONLY):
        return True
    if record.leader[6].isdigit():
        return tags.isdisjoint(("215", "250", "280", "607"))
    return (
        "008" in tags
        and record.control("001").startswith("FRBN")
        and any(field.first("w") for field in record.get(*INTERMARC_HEADINGS, "700"))
    )


def _has_authority_fields(record: Record, tags: set[str]) -> bool:
    headings = tags & _UNIMARC_ONLY
    if "152" in tags and headings:
        return True
    if len(headings) != 1 or "008" in tags or record.leader[6] in _BIBLIOGRAPHIC_TYPES:
        return False
    # A lone 200 is a title or a person: field 100 is 36 characters long for one, 24 for the other.
    return "200" not in tags or 0 < len(record.first("100", "a")) < 30 or "400" in tags
