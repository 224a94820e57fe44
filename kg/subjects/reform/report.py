"""What a migration did, and what it leaves to a cataloguer."""

from enum import Enum, StrEnum
from functools import cache
from typing import NamedTuple

from kg.core.translation import Language, Message, _


class Status(StrEnum):
    CHANGED = "changed"
    REVIEW = "review"


class FieldChange(NamedTuple):
    """One line of the report. In a line to review, `after` is a proposal that was not applied."""

    record: str
    before: str
    after: str
    rule: str
    status: Status
    note: str


class ReformRule(Enum):
    """The rules of a migration. Each has an identifier and a note, which the report shows."""

    STAYS = "stays", _("The reform leaves this heading as it is.")
    TURN = "turn", _("The subdivision now opens the heading, and the place follows it.")
    BILOCALISATION = (
        "bilocalisation",
        _("The subdivision now opens the heading, and both places follow it."),
    )
    MIRROR = "mirror", _("Added with the two places in the other order.")
    VARIANT = "variant", _("The old heading is kept as a variant.")
    OWN_VARIANT = "own-variant", _("This variant has become the heading, and is removed.")
    RETAG = "retag", _("The tag and the words now are those of the linked authority.")
    USE_CODES = (
        "use-codes",
        _("Every common noun may take a place, and every place may be a subdivision."),
    )
    NOTE = "note", _("The note no longer forbids a geographic subdivision.")
    MERGE = "merge", _("The linked authority was merged into another.")
    GENRE_FORM = "genre-form", _("The form subdivision moves to a field 608.")
    UNKNOWN = (
        "unknown-subdivision",
        _("No list has this subdivision. Turn a topic; leave a form or a part of the place."),
    )
    DOUBTFUL = (
        "doubtful-subdivision",
        _("A swap may change the meaning, or RAMEAU may now say this another way. Look it up."),
    )
    TWO_TOPICS = (
        "two-topics",
        _("A further subdivision follows the place subdivision. Decide where the place goes."),
    )
    NOT_FIRST = "not-first", _("Another term comes between the place and its subdivision.")
    OTHER_PLACE = (
        "other-place",
        _("The places that follow the subdivision may not be a bi-localisation."),
    )
    OUT_OF_ORDER = (
        "out-of-order",
        _("A form comes before the period. The order is topic, place, time, form."),
    )
    UNCLEAR_LINKS = (
        "unclear-links",
        _("The field does not show which term each $3 or $9 belongs to. Check them."),
    )
    MISCODED = (
        "miscoded",
        _("The tag or the subfields are not those of a place and its subdivision."),
    )
    WRONG_TAG = "wrong-tag", _("The head is not of the type that this tag holds.")
    NOT_A_PLACE = (
        "not-a-place",
        _("The head is not known to be a place. Turn the string only if it is one."),
    )
    TWO_VOCABULARIES = "two-vocabularies", _("$2 names another vocabulary beside RAMEAU.")
    PARALLEL = (
        "parallel-headings",
        _("The record has the heading in several scripts. Turn them together."),
    )
    DUPLICATE = (
        "duplicate",
        _("The new heading repeats one that is already there. Keep one of the two."),
    )
    NOTE_PLACES = "note-places", _("The note still says that the subdivision applies to places.")
    DELETED = (
        "deleted",
        _("The linked authority is deleted, and no single living record replaces it."),
    )
    UNCLEAR_MERGE = (
        "unclear-merge",
        _("The linked authority was merged, but its successor cannot simply replace these terms."),
    )
    UNCLEAR_FORM = (
        "unclear-form",
        _("This form is inside the string, part of a linked heading, or what another form lists."),
    )
    DAMAGED = "damaged-record", _("The record is copied as it was.")

    def __init__(self, identifier: str, note: Message) -> None:
        self.identifier = identifier
        self._note = note

    @cache
    def note(self, language: Language) -> str:
        """The note in a language. It is cached, since a report may repeat it a million times."""
        return self._note.get(language)
