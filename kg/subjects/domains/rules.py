"""The rule files of `queries/rules/`, and the user's own."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import cache, lru_cache
from pathlib import Path

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.namespaces import mint
from kg.core.sparql_keywords import uses_keyword
from kg.core.translation import DATA_LANGUAGES, Language
from kg.formats.encodings.text import decode_text

# Among the rules on the heading's own words, before its links.
DEFAULT_STAGE = "35"

_FILE_NAME = re.compile(r"(?:(\d\d)-)?(.+)", re.DOTALL)
_HEADER = re.compile(r"^# ?(title@\w\w|why@\w\w|section|needs): *(.*?)\s*$", re.MULTILINE)
_BLANK = re.compile(r"\{(\w+)\}")


class Form(Enum):
    """What a rule does, told by the shape of its query. The values are the variables it binds."""

    FACTS = frozenset[str]()
    AMENDMENT = frozenset({"heading", "replaces"})
    VOTE = frozenset({"heading", "code", "weight"})
    VERDICT = frozenset({"heading", "code", "confidence"})


@dataclass(frozen=True, slots=True, eq=False)
class CodingRule:
    """`needs` lists what must be on the worksheet for the rule to run, with alternatives."""

    name: str
    stage: str
    form: Form
    query: str
    section: str
    titles: dict[Language, str]
    whys: dict[Language, str]
    needs: tuple[frozenset[str], ...]

    @property
    def iri(self) -> ox.NamedNode:
        return mint("rule", self.name)

    def wording(self, language: Language, values: tuple[tuple[str, str], ...]) -> str:
        return _wording(self, language, values)


@lru_cache(maxsize=10_000)
def _wording(rule: CodingRule, language: Language, values: tuple[tuple[str, str], ...]) -> str:
    filling = dict(values)
    template = rule.whys.get(language) or rule.titles[language]
    text = _BLANK.sub(lambda blank: filling.get(blank[1], ""), template)
    return f"{text} (§{rule.section})" if rule.section else text


def read_rule(path: Path) -> CodingRule:
    text = decode_text(path.read_bytes(), path.name)
    parts = _FILE_NAME.fullmatch(path.stem)
    assert parts
    stage, name = parts.groups()
    header = dict(_HEADER.findall(text))
    return CodingRule(
        name=name,
        stage=stage or DEFAULT_STAGE,
        form=_form(text, path),
        query=text,
        section=header.get("section", ""),
        titles=_translations(header, "title") or dict.fromkeys(DATA_LANGUAGES, name),
        whys=_translations(header, "why"),
        needs=tuple(frozenset(need.split("|")) for need in header.get("needs", "").split()),
    )


def _translations(header: dict[str, str], field: str) -> dict[Language, str]:
    """A text given in one language serves for both."""
    given = [header[key] for language in DATA_LANGUAGES if (key := f"{field}@{language}") in header]
    return (
        {lang: header.get(f"{field}@{lang}", given[0]) for lang in DATA_LANGUAGES} if given else {}
    )


def _form(text: str, path: Path) -> Form:
    if uses_keyword(text, "SERVICE"):
        raise InputError(path.name, "a rule may not use SERVICE")
    try:
        result = ox.Store().query(text)
    except (SyntaxError, RuntimeError) as error:
        raise InputError(path.name, f"not a SPARQL query that can run: {error}") from error
    if isinstance(result, ox.QueryTriples):
        return Form.FACTS
    names = {v.value for v in result.variables} if isinstance(result, ox.QuerySolutions) else set()
    for form in Form:
        if form.value and form.value <= names:
            return form
    raise InputError(
        path.name,
        "a rule is a CONSTRUCT, or a SELECT of ?heading with ?code and ?weight (a vote), "
        "?replaces (an amendment) or ?code and ?confidence (the verdict)",
    )


@cache
def bundled_rules() -> tuple[CodingRule, ...]:
    return _in_order(map(read_rule, (knowledge.QUERIES / "rules").glob("*.rq")))


def load_rules(folder: Path | None) -> tuple[CodingRule, ...]:
    """A file of the user's takes the place of the bundled rule of the same name."""
    own = [read_rule(path) for path in sorted(folder.rglob("*.rq"))] if folder else []
    return _in_order({rule.name: rule for rule in (*bundled_rules(), *own)}.values())


def _in_order(rules: Iterable[CodingRule]) -> tuple[CodingRule, ...]:
    return tuple(sorted(rules, key=lambda rule: (rule.stage, rule.name)))
