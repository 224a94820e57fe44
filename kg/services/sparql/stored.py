"""The stored queries of `queries/examples/`, whose opening comments give titles and parameters."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from pyoxigraph import NamedNode

from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.graph import bind
from kg.core.translation import _, pgettext

ParameterValue: TypeAlias = str | int | NamedNode

_TITLE = re.compile(r"^# *title@(\w+) *: *(.*?)\s*$", re.MULTILINE)
_PARAMETER = re.compile(r"^# *parameter *: *(\w+) *= *(.*?)\s*$", re.MULTILINE)
_NUMBER = re.compile("[0-9]{1,9}")


@dataclass(frozen=True, slots=True)
class StoredQuery:
    """`parameters` holds the defaults. A default's type is the type of its parameter."""

    name: str
    titles: Mapping[str, str]
    parameters: Mapping[str, ParameterValue]
    template: str

    @classmethod
    def parse(cls, name: str, template: str) -> "StoredQuery":
        defaults = {key: _default(name, key, text) for key, text in _PARAMETER.findall(template)}
        return cls(name, dict(_TITLE.findall(template)), defaults, template)

    @property
    def defaults(self) -> dict[str, str]:
        """The default values, written as a user would type them."""
        return {key: as_typed(value) for key, value in self.parameters.items()}

    def text(self, /, **typed: str) -> str:
        """The query, ready to run, with the values that a user typed or else the defaults."""
        values = dict(self.parameters)
        for key, text in typed.items():
            if key not in values:
                known = ", ".join(values) or pgettext("parameters", "none")
                cause = _("no parameter is named “{name}” (it has: {known})", name=key, known=known)
                raise InputError(self.name, cause)
            values[key] = _converted(self.name, key, text, type(values[key]))
        return bind(self.template, **values)


@cache
def stored_queries() -> Mapping[str, StoredQuery]:
    return {
        path.stem: StoredQuery.parse(path.stem, path.read_text(encoding="utf-8"))
        for path in sorted((knowledge.QUERIES / "examples").glob("*.rq"))
    }


def as_typed(value: ParameterValue) -> str:
    return value.value if isinstance(value, NamedNode) else str(value)


def _default(name: str, key: str, text: str) -> ParameterValue:
    if len(text) > 1 and text[0] == text[-1] == '"':
        return text[1:-1].replace('\\"', '"')
    return _converted(name, key, text, NamedNode if text.startswith("<") else int)


def _converted(name: str, key: str, text: str, kind: type[ParameterValue]) -> ParameterValue:
    place = _("parameter {name}", name=key)
    if any("\ud800" <= character <= "\udfff" for character in text):
        raise InputError(name, pgettext("parameters", "not in UTF-8"), place)
    if kind is str:
        return unicodedata.normalize("NFC", text)
    if kind is int:
        if not _NUMBER.fullmatch(text.strip()):
            raise InputError(name, _("“{text}” is not a whole number", text=text), place)
        return int(text)
    try:
        return NamedNode(text.strip().removeprefix("<").removesuffix(">"))
    except ValueError:
        raise InputError(name, _("“{text}” is not an IRI", text=text), place) from None
