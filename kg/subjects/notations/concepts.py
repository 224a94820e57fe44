"""The statements that are made of a notation in the same way, whatever its scheme."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

import pyoxigraph as ox
from pyoxigraph import NamedNode, Triple

from kg.core.namespaces import KG, RDF, RDFS, SKOS, mint
from kg.core.translation import DATA_LANGUAGES, Translatable, translate
from kg.subjects.udc.explain import Sentence

SchemeName: TypeAlias = Literal["udc", "bhap", "dewey"]


def datatype(scheme: str) -> NamedNode:
    return KG[f"{scheme}Notation"]


def declaration(iri: NamedNode, scheme: str, spelling: str) -> Iterator[Triple]:
    yield Triple(iri, RDF.type, SKOS.Concept)
    yield Triple(iri, RDF.type, KG.Notation)
    yield Triple(iri, SKOS.inScheme, mint(scheme, "scheme"))
    yield Triple(iri, SKOS.notation, ox.Literal(spelling, datatype=datatype(scheme)))


def labels(
    subject: NamedNode, predicate: NamedNode, caption: Translatable | Sentence, prefix: str = ""
) -> Iterator[Triple]:
    for lang in DATA_LANGUAGES:
        yield Triple(subject, predicate, ox.Literal(prefix + caption.get(lang), language=lang))


def faults(iri: NamedNode, predicate: NamedNode, *found: object) -> Iterator[Triple]:
    """Each error or warning, in plain English under `predicate` and in a `kg:fault` node.

    Users' queries and baselines hold the English literal, so it must not change. The node has a
    label in each language, and the shapes find it by its English one.
    """
    for number, fault in enumerate(found, start=1):
        node = NamedNode(f"{iri.value}#fault-{number}")
        yield Triple(iri, predicate, ox.Literal(str(fault)))
        yield Triple(iri, KG.fault, node)
        for lang in DATA_LANGUAGES:
            yield Triple(node, RDFS.label, ox.Literal(translate(fault, lang), language=lang))
