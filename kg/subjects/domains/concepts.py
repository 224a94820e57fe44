"""Read the loaded concepts from the graph into memory, with what is needed to code them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import TypeAlias

from pyoxigraph import DefaultGraph, Literal, NamedNode

from kg.core import knowledge
from kg.core.graph import Graph, LocalGraph, Parameter
from kg.core.namespaces import DCTERMS, KG, SKOS
from kg.core.translation import primary_language
from kg.subjects.headings.lexicon import frame_codes
from kg.subjects.headings.parse import Heading, Role, parse_heading, parse_part

Codes: TypeAlias = tuple[str, ...]

# No real heading has so many characters. A typed one is refused, and a loaded one is cut short.
LONGEST_HEADING = 1000

_ROLES = {role.value: role for role in Role}


@dataclass(slots=True)
class Concept:
    """A loaded concept. `codes` are those of its `recorded` codes that are in the frame.

    `kind` is what it names, if that is known. `roles` has its parts, if it came from MARC.
    """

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
    def is_to_code(self) -> bool:
        return not self.recorded and not self.is_deprecated

    @property
    def heading(self) -> Heading:
        """The heading in parts: those of its MARC record if it had one, else its label's."""
        if self.roles and len(self.label) <= LONGEST_HEADING:
            return Heading(tuple(parse_part(text, role) for role, text in self.roles))
        heading = parse_heading(self.label[:LONGEST_HEADING])
        if self.kind and heading.parts:
            return Heading((heading.parts[0]._replace(role=self.kind), *heading.parts[1:]))
        return heading


def rows(graph: Graph, query: str, **parameters: Parameter) -> Iterator[list[str]]:
    """The answers to `queries/domains/<query>.rq`."""
    return graph.rows(knowledge.query(f"domains/{query}"), **parameters)


def grouped(graph: Graph, query: str) -> dict[str, list[str]]:
    """Run a query of two columns, and group the values of the second by the first."""
    groups: dict[str, list[str]] = defaultdict(list)
    for key, value in rows(graph, query):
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


def french_texts_of(graph: LocalGraph, iri: str, predicate: NamedNode) -> list[str]:
    quads = graph.store.quads_for_pattern(NamedNode(iri), predicate, None, DefaultGraph())
    texts = (quad.object for quad in quads if isinstance(quad.object, Literal))
    return [text.value for text in texts if _may_be_french(text.language or "")]


def _may_be_french(language: str) -> bool:
    return primary_language(language) in ("fr", "")


def read_concepts(graph: Graph) -> dict[str, Concept]:
    """Every loaded concept that is a subject heading, in the order of the IRIs."""
    labels = dict.fromkeys(graph.instances(KG.Heading), "")
    labels.update((iri, label) for iri, label, _ in sorted(graph.texts(KG.label)))
    concepts = {iri: Concept(iri, labels[iri]) for iri in sorted(labels)}
    if not concepts:
        return concepts
    for iri, code, _ in graph.texts(KG.recordedCode):
        if concept := concepts.get(iri):
            concept.recorded, concept.codes = _with_code(concept.recorded, code)
    kinds = {group: _ROLES[kind] for group, kind in rows(graph, "kinds")}
    for iri, group in graph.links(DCTERMS.isPartOf):
        if (kind := kinds.get(group)) and (concept := concepts.get(iri)):
            concept.kind = min(kind, concept.kind or kind, key=attrgetter("value"))
    for iri, variants in french_texts(graph, SKOS.altLabel).items():
        if concept := concepts.get(iri):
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
    """Add a code, and return all the codes, then those that are in the frame."""
    recorded = tuple(sorted({*recorded, code}))
    return recorded, tuple(filter(frame_codes().__contains__, recorded))


def _foreign(graph: Graph) -> set[str]:
    """The resources that have labels but no French one, which the word lists must not read."""
    french: set[str] = set()
    other: set[str] = set()
    for iri, _, language in graph.texts(SKOS.prefLabel):
        (french if _may_be_french(language) else other).add(iri)
    return other - french


def _add_roles(graph: Graph, concepts: Mapping[str, Concept]) -> None:
    parts: dict[str, list[tuple[int, str, str]]] = defaultdict(list)
    for iri, position, role, text in rows(graph, "parts"):
        role = role.removeprefix(KG.iri)
        if iri in concepts and position.isdecimal() and role in _ROLES:
            parts[iri].append((int(position), role, text))
    for iri, found in parts.items():
        concepts[iri].roles = tuple((_ROLES[role], text) for _, role, text in sorted(found))
        concepts[iri].kind = concepts[iri].roles[0][0]
