"""How the pages write messages, numbers and dates in one language."""

import re
from datetime import date
from functools import lru_cache

from babel.dates import format_date

from kg.core.translation import Language, Message, filled, pgettext, translate

_DATE_LOCALES = {"en": "en_GB"}  # The day comes before the month.
_FIRST_DAY = pgettext("the first day of a month, in a date", "1")


class Wording:
    """Each method gives plain text, which the templates escape like any other value."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self.date = lru_cache(maxsize=20_000)(self._date)

    def say(self, value: object) -> str:
        """A message or an error, translated and spaced. Data in its gaps is left as it is."""
        message = str(value) if isinstance(value, Exception) else value
        if not isinstance(message, Message) or not message.msgid:
            return translate(message, self._language)
        values = {
            name: self.say(gap) if isinstance(gap, Message | Exception) else gap
            for name, gap in message.values.items()
        }
        return filled(self._spaced(message.template(self._language)), values, self._language)

    def prose(self, value: object) -> str:
        """A reason, a caption or a note from a lower layer, translated and spaced throughout."""
        return self._spaced(translate(value, self._language))

    def number(self, value: int) -> str:
        return str(value) if value < 1000 else filled("{n:,}", {"n": value}, self._language)

    def _date(self, text: str) -> str:
        try:
            day = date.fromisoformat(text[:10])
        except ValueError:
            return text
        written = format_date(day, "long", _DATE_LOCALES.get(self._language, self._language))
        return re.sub("^1(?= )", _FIRST_DAY.get(self._language), written)

    def _spaced(self, text: str) -> str:
        """French sets a space before : ; ? ! and inside « », where a line must not break."""
        if self._language.partition("_")[0] != "fr":
            return text
        text = re.sub(r" (?=[;?!])", "\u202f", text)
        return re.sub(r" (?=[:»])|(?<=«) ", "\u00a0", text)
