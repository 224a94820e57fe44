"""Captions and remarks, in both languages."""

from typing import NamedTuple

from kg.core.translation import Language


class Words(NamedTuple):
    en: str
    fr: str

    def get(self, language: Language) -> str:
        return self.fr if language == "fr" else self.en

    def fill(self, **values: "str | Words") -> "Words":
        """Put the values in the `{name}` gaps, each in the language of its sentence."""
        pairs = {name: Words(v, v) if isinstance(v, str) else v for name, v in values.items()}
        return Words(
            self.en.format_map({name: pair.en for name, pair in pairs.items()}),
            self.fr.format_map({name: pair.fr for name, pair in pairs.items()}),
        )
