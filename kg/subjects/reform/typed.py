"""One heading or field, as a cataloguer types it: turned, or checked against the shapes."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.graph import LocalGraph
from kg.core.namespaces import KG, RDFS, mint
from kg.core.snapshot import Snapshot
from kg.formats.marc.record import Field, Record, Subfield
from kg.services.validation.engine import validate
from kg.services.validation.report import Finding
from kg.services.validation.shapes import DEFAULT_PROFILE
from kg.subjects.catalogue.subject_fields import subject_fields
from kg.subjects.headings.parse import parse_heading
from kg.subjects.headings.terms import (
    SUBJECT_TAGS,
    Term,
    flattened,
    label_of,
    read_subfields,
    terms_of,
    write_field,
)
from kg.subjects.reform.facts import field_facts
from kg.subjects.reform.learning import Learnt
from kg.subjects.reform.lexicon import KEEP, REVIEW, TURN, TermKind
from kg.subjects.reform.loaded import loaded_lists
from kg.subjects.reform.outline import FieldVocabulary, outline, vocabulary_of
from kg.subjects.reform.reordering import proposal
from kg.subjects.reform.report import ReformRule
from kg.subjects.reform.turning import STAYS, Ruling, judge_field

MAX_TERMS = 30

_FIELD = re.compile(r"\s*=?(?:[AB]/)?(\d{3})?[ .#_\\|\d]*(?=\$)")
_FIELD_OF_HEADING = {"215": "607", "250": "606", "280": "608"}
_RECORD = mint("typed")


@dataclass(frozen=True, slots=True)
class Turn:
    """`action` is "turn", "keep" or "review". Under review, `result` and `field` are proposals."""

    heading: str
    action: str
    rule: str
    result: str
    field: str
    note: str


def turn_heading(text: str, snapshot: Snapshot, *, language: str = "en") -> Turn:
    """`text` is a label ("France -- Langues") or a field ("607 $a France $x Langues")."""
    learnt = snapshot.cached(loaded_lists)
    field, is_typed = _as_field(text, learnt, snapshot)
    verdict = _judge(field, is_typed, learnt)
    result = field if verdict.action == KEEP else proposal(field, verdict)
    return Turn(
        label_of(terms_of(field)),
        verdict.action,
        verdict.rule.identifier,
        label_of(terms_of(result)),
        write_field(result),
        verdict.rule.notes[language],
    )


def _judge(field: Field, is_typed: bool, learnt: Learnt) -> Ruling:
    source = vocabulary_of(field, learnt.lexicon) if field.values("2") else FieldVocabulary.RAMEAU
    if source is FieldVocabulary.OTHER:
        return STAYS
    if not is_typed and (as_place := judge_field(field, learnt.lexicon)).action == TURN:
        # "Ladakh -- Civilisation" reads like "Prisonniers -- Vie religieuse".
        return Ruling(REVIEW, ReformRule.NOT_A_PLACE, as_place.plan)
    verdict = judge_field(field, learnt.lexicon, _FIELD_OF_HEADING.get(field.tag, field.tag))
    if source is FieldVocabulary.SEVERAL and verdict.action != KEEP:
        return Ruling(REVIEW, ReformRule.TWO_VOCABULARIES, verdict.plan)
    return verdict


def check_heading(
    text: str, snapshot: Snapshot, *, profile: str = DEFAULT_PROFILE
) -> list[Finding]:
    """What the reform's shapes find in it, as a field. Authorities are found by their labels."""
    learnt = snapshot.cached(loaded_lists)
    field, _ = _as_field(text, learnt, snapshot)
    # What is typed here is RAMEAU unless it says otherwise, whatever the user's rules.
    source = () if field.values("2") else (Subfield("2", "rameau"),)
    field = Field(_FIELD_OF_HEADING.get(field.tag, field.tag), "  ", field.subfields + source)
    store = ox.Store()
    store.extend(_ontology())
    record = subject_fields(Record("", [field]), _RECORD, None)
    _add(store, (triple for triple in record if triple.predicate != KG.authority))
    graph = LocalGraph(store)
    _add(store, _authorities(graph, snapshot))
    _add(store, field_facts(graph, learnt))
    report = validate(Snapshot(snapshot.folder, graph), profile=profile, rules=("reform-",))
    return [finding for finding in report.findings if finding.focus.startswith(_RECORD.value)]


def _add(store: ox.Store, triples: Iterator[ox.Triple]) -> None:
    store.extend([ox.Quad(*triple) for triple in triples])


@cache
def _ontology() -> list[ox.Quad]:
    """The lists of terms have done their work before the shapes start."""
    paths = (knowledge.ONTOLOGIES / "reform").glob("*.ttl")
    quads = (quad for path in paths for quad in ox.parse(path=path))
    return [quad for quad in quads if quad.predicate not in (KG.term, KG.termPattern, RDFS.label)]


def _authorities(graph: LocalGraph, snapshot: Snapshot) -> Iterator[ox.Triple]:
    query = knowledge.query("reform/authority-by-label")
    for part, text in list(graph.select(knowledge.query("reform/typed-parts"))):
        yield from snapshot.graph.construct(query, part=part, label=text)


def _as_field(text: str, learnt: Learnt, snapshot: Snapshot) -> tuple[Field, bool]:
    """The field, and whether the type of its head is known."""
    text = unicodedata.normalize("NFC", text.encode(errors="replace").decode())
    text = re.sub("[‡ǂ\x1f]", "$", text)
    start = _FIELD.match(text)
    subfields = read_subfields(text) if start else _label_subfields(text, learnt)
    terms = flattened(terms_of(Field("606", subfields=subfields)))
    if not any(term.text for term in terms):
        raise InputError("", "the heading is empty")
    if len(terms) > MAX_TERMS:
        raise InputError("", f"a heading may not have more than {MAX_TERMS} terms")
    if start and start[1]:
        if start[1] not in (*SUBJECT_TAGS, *_FIELD_OF_HEADING):
            raise InputError("", f"{start[1]} is no subject field: use 600 to 608, 215, 250 or 280")
        return Field(start[1], subfields=subfields), True
    head = outline(terms, "", learnt.lexicon, learnt.places)[0]
    is_typed = head is not learnt.lexicon.topic or bool(
        list(snapshot.graph.select(knowledge.query("reform/other-than-place"), label=terms[0].text))
    )
    return Field("607" if head.is_place else "606", subfields=subfields), is_typed


def _label_subfields(text: str, learnt: Learnt) -> tuple[Subfield, ...]:
    terms = [Term("", part.text) for part in parse_heading(text).parts]
    kinds = outline(terms, "", learnt.lexicon, learnt.places)
    codes = ["a", *(_code(kind, learnt) for kind in kinds[1:])]
    return tuple(Subfield(code, term.text) for code, term in zip(codes, terms, strict=False))


def _code(kind: TermKind, learnt: Learnt) -> str:
    return "y" if kind.is_place else "z" if kind is learnt.lexicon.period else "x"
