"""Describe the subject fields (600 to 608) of a record, with each term and its authority."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import lru_cache

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.identifiers import label_reference, local_reference
from kg.core.namespaces import BASE, DCTERMS, KG, RDFS
from kg.formats.marc.record import Record, Subfield
from kg.subjects.authorities.identity import link_target, local_scope
from kg.subjects.headings.terms import SUBJECT_TAGS, Term, label_of, terms_of, write_subfields
from kg.subjects.reform.lexicon import bundled_reform_lexicon
from kg.subjects.reform.outline import FieldVocabulary, vocabulary_of


def subject_fields(record: Record, iri: NamedNode, library: str | None) -> Iterator[Triple]:
    """The triples that say what a UNIMARC bibliographic record is about."""
    owner = record.control("001").strip() or record.first("200", "a")[:60].strip()
    subjects: dict[NamedNode, None] = {}
    for number, field in enumerate(record.get(*SUBJECT_TAGS), start=1):
        terms = [term for term in terms_of(field) if term.text]
        if not terms:
            continue
        node = NamedNode(f"{iri.value}/subject/{number}")
        is_rameau = vocabulary_of(field, bundled_reform_lexicon()) is not FieldVocabulary.OTHER
        yield Triple(iri, KG.subjectField, node)
        shown = write_subfields(Subfield(term.code, term.text) for term in terms)
        yield Triple(node, RDFS.label, Literal(f"{owner}, {field.tag} {shown}".lstrip(", ")))
        yield Triple(node, KG.marcTag, Literal(field.tag))
        yield Triple(node, KG.text, Literal(write_subfields(field.subfields)))
        for name in () if is_rameau else field.values("2"):
            yield Triple(node, KG.otherVocabulary, Literal(name))
        links = [_linked(term, record, library) for term in terms]
        for position, (term, link) in enumerate(zip(terms, links, strict=True), start=1):
            authority = link or (label_reference(term.text) if is_rameau else None)
            term_node, statements = _term_node(position, term.code, term.text, authority)
            yield Triple(node, KG.part, term_node)
            yield from statements
            if authority:
                subjects[authority] = None
        if is_rameau and not (links[0] and any(code == "3" for code, _ in terms[0].links)):
            subjects.update(dict.fromkeys(_by_label(terms, links)))
    yield from (Triple(iri, DCTERMS.subject, subject) for subject in subjects)


def _linked(term: Term, record: Record, library: str | None) -> NamedNode | None:
    """The authority that a term links to. A shared number (`$3`) beats a local one (`$9`)."""
    for code, value in sorted(term.links):
        if code == "3" and (target := link_target(value, record, library)):
            return target
        if code == "9" and (scope := local_scope(record, library)):
            return local_reference(scope, value.strip())
    return None


def _by_label(terms: Sequence[Term], links: Sequence[NamedNode | None]) -> Iterator[NamedNode]:
    """References by label to the head, and to each longer heading that the field may begin with."""
    for end in range(1, len(terms) + 1):
        if end > 1 and links[end - 1]:
            return
        yield label_reference(label_of(terms[:end]))


@lru_cache(maxsize=20_000)
def _term_node(
    position: int, code: str, text: str, authority: NamedNode | None
) -> tuple[NamedNode, list[Triple]]:
    """A term and its triples. All fields with "$x Périodiques" in third place share one node."""
    content = f"{position}\x1f{code}\x1f{text}\x1f{authority}".encode(errors="replace")
    term_node = NamedNode(f"{BASE}term/{hashlib.blake2b(content, digest_size=10).hexdigest()}")
    statements = [
        Triple(term_node, KG.position, Literal(position)),
        Triple(term_node, KG.subfield, Literal(code)),
        Triple(term_node, KG.text, Literal(text)),
    ]
    if authority:
        statements.append(Triple(term_node, KG.authority, authority))
    return term_node, statements
