"""Read the coding rules: the SPARQL files of `queries/rules/`, and the user's own.

A file is named after its rule and its stage ("10-head.rq"), and rules run in the order of their
stages. Its opening comments give its title and other details, as docs/coding-rules.md describes.
"""

import re
from dataclasses import dataclass
from enum import Enum
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.causes import library_cause
from kg.core.errors import InputError
from kg.core.namespaces import mint
from kg.core.sparql_keywords import uses_keyword
from kg.core.translation import DATA_LANGUAGES, Language, _
from kg.formats.encodings.text import decode_text

# A file with no number runs among the rules on a heading's words, before those on its links.
DEFAULT_STAGE = "35"

_FILE_NAME = re.compile(r"(?:(\d\d)-)?(.+)", re.DOTALL)
_HEADER = re.compile(r"^# ?(title@\w\w|why@\w\w|section|needs|scope): *(.*?)\s*$", re.MULTILINE)


class Form(Enum):
    """What a rule does. Each value is the set of variables that such a rule must select."""

    FACTS = frozenset[str]()  # a CONSTRUCT, which adds facts for later rules
    AMENDMENT = frozenset({"heading", "replaces"})  # moves or cancels the votes for a code
    VOTE = frozenset({"heading", "code", "weight"})  # counts for a code, or against if negative
    VERDICT = frozenset({"heading", "code", "confidence"})  # gives the final codes


@dataclass(frozen=True, slots=True, eq=False)
class CodingRule:
    """A rule. `section` is that of the Mémento, and `whys` are the templates of its reason.

    Each set in `needs` names properties, classes or codes. Unless one of each set is on the
    worksheet, the rule cannot match, and it is skipped to save time. A rule that
    `is_about_vocabulary` runs once, before the others, and sees only the vocabulary's counts.
    """

    name: str
    stage: str
    form: Form
    query: str
    section: str
    titles: dict[Language, str]
    whys: dict[Language, str]
    needs: tuple[frozenset[str], ...]
    is_about_vocabulary: bool = False

    @property
    def iri(self) -> ox.NamedNode:
        return mint("rule", self.name)


def read_rule(path: Path) -> CodingRule:
    text = decode_text(path.read_bytes(), path.name)
    parts = _FILE_NAME.fullmatch(path.stem)
    assert parts
    stage, name = parts.groups()
    header = dict(_HEADER.findall(text))
    form = _form(text, path)
    return CodingRule(
        name=name,
        stage=stage or DEFAULT_STAGE,
        form=form,
        query=text,
        section=header.get("section", ""),
        titles=_translations(header, "title") or dict.fromkeys(DATA_LANGUAGES, name),
        whys=_translations(header, "why"),
        needs=tuple(frozenset(need.split("|")) for need in header.get("needs", "").split()),
        is_about_vocabulary=form is Form.FACTS and header.get("scope") == "vocabulary",
    )


def _translations(header: dict[str, str], field: str) -> dict[Language, str]:
    """A header field in English and French. If only one is given, it serves for both."""
    given = [header[key] for language in DATA_LANGUAGES if (key := f"{field}@{language}") in header]
    return {lang: header.get(f"{field}@{lang}", given[0]) for lang in DATA_LANGUAGES if given}


def _form(text: str, path: Path) -> Form:
    if uses_keyword(text, "SERVICE"):
        raise InputError(path.name, _("a rule may not use SERVICE"))
    try:
        result = ox.Store().query(text)
    except (SyntaxError, RuntimeError) as error:
        cause = _("not a SPARQL query that can run: {detail}", detail=library_cause(error))
        raise InputError(path.name, cause) from error
    if isinstance(result, ox.QueryTriples):
        return Form.FACTS
    names = {v.value for v in result.variables} if isinstance(result, ox.QuerySolutions) else set()
    for form in Form:
        if form.value and form.value <= names:
            return form
    cause = _(
        "a rule is a CONSTRUCT, or a SELECT of ?heading with ?code and ?weight (a vote), "
        "?replaces (an amendment) or ?code and ?confidence (the verdict)"
    )
    raise InputError(path.name, cause)


@cache
def bundled_rules() -> tuple[CodingRule, ...]:
    return tuple(map(read_rule, (knowledge.QUERIES / "rules").glob("*.rq")))


def load_rules(folder: Path | None) -> tuple[CodingRule, ...]:
    """All the rules, in running order. One in `folder` replaces the bundled one of its name."""
    own = [read_rule(path) for path in sorted(folder.rglob("*.rq"))] if folder else []
    by_name = {rule.name: rule for rule in (*bundled_rules(), *own)}
    return tuple(sorted(by_name.values(), key=lambda rule: (rule.stage, rule.name)))
