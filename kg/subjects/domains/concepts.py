"""The loaded headings, read once from the graph."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from pyoxigraph import NamedNode

from kg.core import knowledge
from kg.core.graph import Graph, Parameter
from kg.core.namespaces import KG, SKOS
from kg.core.translation import primary_language
from kg.subjects.headings.lexicon import frame_codes
from kg.subjects.headings.parse import Heading, Part, Role, parse_heading, parse_part

Codes: TypeAlias = tuple[str, ...]

# Longer than any real heading. The rest of a longer label is not read.
LONGEST_HEADING = 1000

_ROLES = {role.value: role for role in Role}


@dataclass(slots=True)
class Concept:
    """`recorded` is what the source gave; `codes` is the part of it that may serve as evidence."""

    iri: str
    label: str
    recorded: Codes = ()
    codes: Codes = ()
    kind: Role | None = None
    roles: tuple[tuple[Role, str], ...] = ()
    variants: tuple[str, ...] = ()
    is_french: bool = True
    is_deprecated: bool = False

    @property
    def heading(self) -> Heading:
        """From the MARC subfields if there were any, else from the label."""
        if self.roles and len(self.label) <= LONGEST_HEADING:
            return Heading(tuple(parse_part(text, role) for role, text in self.roles))
        heading = parse_heading(self.label[:LONGEST_HEADING])
        if self.kind and heading.parts:
            return Heading((Part(*heading.parts[0][:3], self.kind), *heading.parts[1:]))
        return heading


def rows(graph: Graph, query: str, **parameters: Parameter) -> Iterator[list[str]]:
    """The answers to `queries/domains/<query>.rq`."""
    return graph.rows(knowledge.query(f"domains/{query}"), **parameters)


def grouped(graph: Graph, query: str, **parameters: Parameter) -> dict[str, list[str]]:
    """The second column's values for each value of the first."""
    groups: dict[str, list[str]] = defaultdict(list)
    for key, value in rows(graph, query, **parameters):
        groups[key].append(value)
    return dict(groups)


def french_texts(graph: Graph, *predicates: NamedNode) -> dict[str, list[str]]:
    """The French and untagged values of some properties, by resource."""
    groups: dict[str, list[str]] = defaultdict(list)
    for predicate in predicates:
        for iri, text, language in graph.texts(predicate):
            if _may_be_french(language):
                groups[iri].append(text)
    return dict(groups)


def _may_be_french(language: str) -> bool:
    return primary_language(language) in ("fr", "")


def read_concepts(graph: Graph) -> dict[str, Concept]:
    """Every loaded heading, in IRI order."""
    labels = {iri: "" for (iri,) in rows(graph, "headings")}
    labels.update((iri, label) for iri, label, _ in sorted(graph.texts(KG.label)))
    concepts = {iri: Concept(iri, labels[iri]) for iri in sorted(labels)}
    if not concepts:
        return concepts
    for iri, code, _ in graph.texts(KG.recordedCode):
        if concept := concepts.get(iri):
            concept.recorded, concept.codes = _with_code(concept.recorded, code)
    for concept, kinds in _each(concepts, grouped(graph, "kinds")):
        concept.kind = _ROLES[min(kinds)]
    for concept, variants in _each(concepts, french_texts(graph, SKOS.altLabel)):
        concept.variants = tuple(sorted([variant[:LONGEST_HEADING] for variant in variants]))
    for iri in _foreign(graph) & concepts.keys():
        concepts[iri].is_french = False
    for (iri,) in rows(graph, "deprecated"):
        if iri in concepts:
            concepts[iri].is_deprecated = True
    _add_roles(graph, concepts)
    return concepts


@lru_cache(maxsize=20_000)
def _with_code(recorded: Codes, code: str) -> tuple[Codes, Codes]:
    """The codes with one more, and those of them that are in the frame."""
    recorded = tuple(sorted({*recorded, code}))
    return recorded, tuple(filter(frame_codes().__contains__, recorded))


def _foreign(graph: Graph) -> set[str]:
    """What has labels, but no French one: the French word lists must not read it."""
    french: set[str] = set()
    other: set[str] = set()
    for iri, _, language in graph.texts(SKOS.prefLabel):
        (french if _may_be_french(language) else other).add(iri)
    return other - french


def _each(
    concepts: Mapping[str, Concept], values: Mapping[str, list[str]]
) -> Iterator[tuple[Concept, list[str]]]:
    return ((concepts[iri], found) for iri, found in values.items() if iri in concepts)


def _add_roles(graph: Graph, concepts: Mapping[str, Concept]) -> None:
    parts: dict[str, list[tuple[int, str, str]]] = defaultdict(list)
    for iri, position, role, text in rows(graph, "parts"):
        role = role.removeprefix(KG.iri)
        if iri in concepts and position.isdecimal() and role in _ROLES:
            parts[iri].append((int(position), role, text))
    for iri, found in parts.items():
        concepts[iri].roles = tuple((_ROLES[role], text) for _, role, text in sorted(found))
        concepts[iri].kind = concepts[iri].roles[0][0]
