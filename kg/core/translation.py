"""The one way in which text is translated.

Code writes its text in English, as `_("line {number}", number=3)`. The result is a `Message`: an
ordinary English string that remembers how it was made. Only the command line and the web layer
know who is reading, so they call `translate` at the last moment. The translations are the gettext
catalogues in `locale/`, and adding a catalogue there adds a language.
"""

import io
import string
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, Self, TypeAlias

LOCALE = Path(__file__).with_name("locale")
LANGUAGES = ("en", *sorted(path.parts[-3] for path in LOCALE.glob("*/LC_MESSAGES/kg.po")))
DATA_LANGUAGES = ("en", "fr")
"""The languages of the text in the graph, whatever catalogues there are."""

if TYPE_CHECKING:
    Language: TypeAlias = str
else:
    Language = Literal[LANGUAGES]  # Options and parameters take their choices from this type.


class Message(str):
    """English text that can be said again in another language.

    Joining it to other text with `+` or an f-string gives a plain string, which cannot. Put it
    in a gap of another message instead, or use `joined`.
    """

    __slots__ = ("context", "msgid", "plural", "values")
    msgid: str
    values: Mapping[str, object]
    context: str
    plural: str

    def __new__(
        cls, msgid: str, values: Mapping[str, object], context: str = "", plural: str = ""
    ) -> Self:
        template = plural if plural and values["count"] != 1 else msgid
        message = super().__new__(cls, filled(template, values, "en"))
        message.msgid, message.values = msgid, values
        message.context, message.plural = context, plural
        return message

    def get(self, language: Language) -> str:
        """The text in a language, or in English if that language's catalogue lacks it."""
        if language == "en" or not self.msgid:
            return str.__str__(self)
        return filled(self.template(language), self.values, language)

    def template(self, language: Language) -> str:
        """The translation, with its gaps still to be filled."""
        texts = catalogue(language)
        if self.plural:
            return texts.ngettext(self.msgid, self.plural, int(str(self.values["count"])))
        return (
            texts.pgettext(self.context, self.msgid) if self.context else texts.gettext(self.msgid)
        )

    def fill(self, **values: object) -> "Message":
        """The same message with more of its gaps filled."""
        return Message(self.msgid, {**self.values, **values}, self.context, self.plural)

    en = property(lambda self: self.get("en"))
    fr = property(lambda self: self.get("fr"))

    def __str__(self) -> Self:
        # So `str(error)` is still a message, for any exception that was raised with one.
        return self

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (self.msgid, self.values, self.context, self.plural)


class Caption(NamedTuple):
    """A label that comes from the data, which has it in English and French only."""

    en: str
    fr: str

    def get(self, language: Language) -> str:
        return self.fr if language == "fr" else self.en


Translatable: TypeAlias = Message | Caption


def _(msgid: str, /, **values: object) -> Message:
    """A message, with `values` in its `{gaps}`. A value may be a message, a caption or an error.

    >>> place = _("line {number}", number=3)
    >>> place, place.get("fr")
    ('line 3', 'ligne 3')
    """
    return Message(msgid, values)


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> Message:
    """A message whose wording depends on a number, which fills the gap `{count}`."""
    return Message(singular, {"count": count, **values}, plural=plural)


def pgettext(context: str, msgid: str, /, **values: object) -> Message:
    """A message whose English is that of another one, while its translation may differ."""
    return Message(msgid, values, context)


def joined(items: Iterable[object], separator: object = ", ") -> Message:
    """Like `str.join`, but the items and the separator can still be translated."""
    values = {f"item{at}": item for at, item in enumerate(items)}
    template = "{separator}".join(f"{{{name}}}" for name in values)
    return Message(template, {"separator": separator, **values})


def translate(value: object, language: Language) -> str:
    """A message, a caption or an error in a language. Anything else is just made a string."""
    text = value if isinstance(value, Caption) else str(value)
    return text.get(language) if isinstance(text, (Message, Caption)) else text


def in_language(texts: Mapping[str, str], *wanted: str) -> str:
    """Of texts by language tag, the one in the first wanted language that is there, else any."""
    for language in wanted:
        if language in texts:
            return texts[language]
    return texts[min(texts)] if texts else ""


def primary_language(tag: str | None) -> str:
    """The language of a tag, without its region: `fr` for `fr-CA`."""
    return tag.partition("-")[0].lower() if tag else ""


def filled(template: str, values: Mapping[str, object], language: Language) -> str:
    """A template with its gaps filled. A number is grouped if its gap says so: `{count:,}`."""
    if not values:
        return template
    pieces = []
    for text, name, style, conversion in _parsed(template):
        pieces.append(text)
        if name is None:
            continue
        value = values.get(name, f"{{{name}}}")  # A gap may wait for `Message.fill`.
        if conversion:
            pieces.append(repr(value))
        elif style and isinstance(value, int | float):
            pieces.append(format(value, style).translate(_number_signs(language)))
        else:
            pieces.append(translate(value, language))
    return "".join(pieces)


@lru_cache(maxsize=4096)
def _parsed(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(string.Formatter().parse(template))


@cache
def _number_signs(language: Language) -> dict[int, str]:
    """What a language writes for the comma and the point of 1,234.5."""
    if language == "en" or language not in LANGUAGES:
        return {}
    from babel import numbers  # It is slow to import, and English needs none of it.

    signs = numbers.get_group_symbol(language), numbers.get_decimal_symbol(language)
    return dict(zip(b",.", signs, strict=True))


@cache
def catalogue(language: Language) -> NullTranslations:
    if language not in LANGUAGES[1:]:
        return NullTranslations()
    return GNUTranslations(io.BytesIO(_compiled(LOCALE / language / "LC_MESSAGES" / "kg.po")))


def _compiled(path: Path) -> bytes:
    """A catalogue in gettext's binary form, which is many times quicker to read.

    It is compiled on first use and kept in `__pycache__`, as Python does with modules. So no
    build step is needed, however the package was installed, and it is never out of date.
    """
    source = path.read_bytes()
    kept = path.parent / "__pycache__" / f"kg.{zlib.crc32(source):08x}.mo"
    with suppress(OSError):
        return kept.read_bytes()
    import tempfile

    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    mofile.write_mo(compiled, pofile.read_po(io.BytesIO(source)))
    with suppress(OSError):  # The package may be installed where its user cannot write.
        kept.parent.mkdir(exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=kept.parent, delete=False) as draft:
            draft.write(compiled.getvalue())
        Path(draft.name).chmod(0o644)  # A server may run as another user than its installer.
        Path(draft.name).replace(kept)
    return compiled.getvalue()
