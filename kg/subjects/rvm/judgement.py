"""Runs the RVM's shapes on fields, and holds the judgement that `check` and `build` return."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from operator import attrgetter
from typing import Literal

import pyoxigraph as ox

from kg.core.errors import InputError
from kg.core.graph import LocalGraph
from kg.core.namespaces import SH, SHAPE, mint
from kg.core.shapes import constraints
from kg.core.translation import LANGUAGES, _, in_language
from kg.subjects.rvm.facts import Fact
from kg.subjects.rvm.tables import bundled_tables
from kg.subjects.rvm.themes import Theme

Verdict = Literal["valid", "invalid", "refer", "not-theme"]

_RVM_SHAPES = SHAPE.iri + "rvm-"
_BEFORE_PROPOSAL = " → "


@dataclass(frozen=True)
class Breach:
    rule: str
    is_violation: bool
    message: str


def breaches(fields: Sequence[Iterable[Fact]], lang: str) -> list[list[Breach]]:
    """Given the facts of each field, list the shapes that each one breaks, violations first."""
    found: list[list[Breach]] = [[] for _facts in fields]
    if not fields:
        return found
    nodes = {mint("rvm", "typed", str(index)): index for index in range(len(fields))}
    store = ox.Store()
    store.extend(bundled_tables().quads)
    store.extend(ox.Quad(node, *fact) for node, index in nodes.items() for fact in fields[index])
    for constraint in (each for each in constraints() if each.shape.value.startswith(_RVM_SHAPES)):
        name = constraint.shape.value.removeprefix(SHAPE.iri)
        # A judgement shows the proposed field apart, so the message is cut before it.
        wording = in_language(constraint.messages, lang, "en").partition(_BEFORE_PROPOSAL)[0]
        short = replace(constraint, messages={lang: wording})
        for row, messages in short.breaches(LocalGraph(store), nodes, attrgetter("value")):
            text = messages[lang][0].upper() + messages[lang][1:]
            found[nodes[row["this"]]].append(Breach(name, short.severity == SH.Violation, text))
    return found


@dataclass(frozen=True)
class Judgement:
    """What the tables say of a field. docs/rvm.md has a line on each attribute.

    `fix` is the right field. Where that depends on the subject's kind, `choices` has the possible
    ones. For an invalid field, the attributes from `subject` on describe its `fix`.
    """

    field: str | None
    verdict: Verdict
    fix: str | None = None
    choices: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    messages: tuple[str, ...] = ()
    subject: str | None = None
    medium: str | None = None
    table: int | None = None
    cell: str | None = None
    restored: bool = False
    construction: str | None = None
    place_may_follow: bool | None = None
    request: str | None = None
    rameau: str | None = None
    codes: tuple[str, ...] | None = None
    record: str | None = None

    def as_json(self) -> dict[str, object]:
        return asdict(self)


def require_language(lang: str) -> None:
    if lang not in LANGUAGES:
        cause = _("the language {lang!r} is not one of {known}")
        raise InputError("", cause.fill(lang=lang, known=", ".join(LANGUAGES)))


def from_breaches(text: str | None, found: Sequence[Breach]) -> Judgement:
    verdict: Verdict = "refer" if found else "valid"
    return Judgement(
        text,
        "invalid" if any(breach.is_violation for breach in found) else verdict,
        rules=tuple(breach.rule for breach in found),
        messages=tuple(breach.message for breach in found),
    )


def described(judgement: Judgement, theme: Theme, lang: str) -> Judgement:
    """The judgement with what the theme's column and cell say, footnotes included."""
    column = theme.column
    judgement = replace(
        judgement,
        subject=theme.subject.label,
        medium=column.medium,
        table=column.table,
        rameau=theme.rameau_form,
    )
    cell = column.cell_for(theme.subject.possible_kinds) if theme.uses_column else None
    if not cell:
        return judgement
    return replace(
        judgement,
        messages=(*judgement.messages, *(note[lang] for note in cell.notes)),
        cell=cell.iri.value,
        restored=cell.restored,
        construction=column.construction,
        place_may_follow=column.place_may_follow,
        request="none" if theme.term in column.established_terms else cell.request,
    )
