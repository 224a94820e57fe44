"""What the rules conclude about a heading."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from kg.core.translation import Language
from kg.subjects.domains.concepts import Codes
from kg.subjects.domains.rules import CodingRule

Confidence: TypeAlias = Literal["high", "medium", "low", "none"]
CONFIDENCES: tuple[Confidence, ...] = ("high", "medium", "low", "none")

_NO_EVIDENCE = {
    "en": "no evidence: neither the heading's words nor its links point to a domain",
    "fr": "aucun indice : ni les mots de la vedette ni ses liens ne désignent un domaine",
}
_FOR = {"en": "{}: {}", "fr": "{} : {}"}
_AGAINST = {"en": "without {}: {}", "fr": "sans {} : {}"}
_BETWEEN = {"en": "; ", "fr": " ; "}


class Reason(NamedTuple):
    """One rule's word on one code. `support` holds the IRIs of the concepts that it rests on."""

    code: str
    rule: CodingRule
    values: tuple[tuple[str, str], ...] = ()
    support: tuple[str, ...] = ()

    def wording(self, language: Language) -> str:
        return self.rule.wording(language, self.values)


@dataclass(frozen=True, slots=True)
class Coding:
    """`reasons` go code by code. `objections` tell why a code was left out."""

    heading: str
    codes: Codes = ()
    confidence: Confidence = "none"
    reasons: tuple[Reason, ...] = ()
    objections: tuple[Reason, ...] = ()

    @property
    def why(self) -> str:
        return self.explanation("en")

    def as_json(self, language: Language = "en") -> dict[str, object]:
        return {
            "heading": self.heading,
            "codes": list(self.codes),
            "confidence": self.confidence,
            "why": self.explanation(language),
        }

    def explanation(self, language: Language) -> str:
        if not self.codes:
            return _NO_EVIDENCE[language]
        clauses = []
        for code in self.codes:
            wordings = [reason.wording(language) for reason in self.reasons if reason.code == code]
            clauses.append(_FOR[language].format(code, ", ".join(wordings)))
        for objection in self.objections:
            clauses.append(_AGAINST[language].format(objection.code, objection.wording(language)))
        return _BETWEEN[language].join(clauses)
