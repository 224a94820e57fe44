"""What libraries report, made into messages that can be translated."""

import re
from collections.abc import Iterable
from functools import cache

from kg.core.errors import system_cause
from kg.core.translation import Message, _, pgettext

# Each is spelt exactly as its library spells it, with a gap for what varies.
_USUAL = (
    # pyoxigraph
    _("Unexpected end"),
    _("Unexpected end of file"),
    _("Unexpected char: {text}"),
    _("Unexpected escape character {text}"),
    _("Unexpected text event: {text}"),
    _("Invalid IRI code point {text}"),
    _("Invalid IRI percent encoding {text}"),
    _("No scheme found in an absolute IRI"),
    _("The prefix {text} has not been declared"),
    _("Unknown prefix {text}"),
    _("The subject of a triple must be an IRI or a blank node"),
    _("The predicate of a triple must be an IRI"),
    _("The object of a triple must be an IRI, a blank node or a literal"),
    _("{text} is not a valid subject or graph name"),
    _("{text} is not a valid predicate"),
    _("{text} is not a valid RDF object"),
    _("{text} is not allowed at the beginning of a prefix name"),
    _("A dot is expected at the end of statements"),
    _("Quads must be followed by a dot"),
    _("Line jumps are not allowed in string literals, use \\n"),
    _("The given language subtag is invalid"),
    # expat and lxml
    _("not well-formed (invalid token)"),
    _("unclosed token"),
    _("mismatched tag"),
    _("no element found"),
    _("Opening and ending tag mismatch: {opening} and {closing}"),
    _("Entity {text} not defined"),
    _("EntityRef: expecting ';'"),
    _("xmlParseEntityRef: no name"),
    # gzip, zipfile and sqlite3
    _("Compressed file ended before the end-of-stream marker was reached"),
    _("File is not a zip file"),
    _("database or disk is full"),
)


def library_cause(error: object, usual: Iterable[Message] = _USUAL) -> Message:
    """What a library reported. A translation quotes it as a detail unless it is a `usual` one."""
    text = system_cause(error) if isinstance(error, OSError) else str(error)
    if isinstance(text, Message):
        return text
    return recognised(text, usual) or pgettext("a library's own words", "{text}", text=text)


def recognised(text: str, usual: Iterable[Message]) -> Message | None:
    """The first of the messages whose English is this text, with its gaps filled from the text."""
    for message in usual:
        if found := _pattern(message).fullmatch(text):
            return message.fill(**found.groupdict())
    return None


@cache
def _pattern(english: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*?)", re.escape(english)))
