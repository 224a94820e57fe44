"""Vocabularies, labels, links and data, as Skosmos gives them."""

from collections.abc import Iterable

from pydantic import JsonValue
from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from kg.core.namespaces import RDF, RDFS, SKOS, XSD
from kg.core.snapshot import Snapshot
from kg.services.concepts.statements import facts_about, labels_of, language_of, short_name
from kg.services.concepts.view import neighbours
from kg.services.search import listing
from kg.services.skosmos import messages
from kg.store.index.entries import RAMEAU, IndexEntry
from kg.store.index.keys import french_order

_TITLES = {RAMEAU: "RAMEAU", "rvm": "Répertoire de vedettes-matière"}
_TERMS = {SKOS[name]: name for name in messages.SKOS_TERMS} | {RDFS.label: "label"}
_DATA_CONTEXT: dict[str, JsonValue] = {
    **messages.NAMESPACES,
    **{name: short_name(term.value, messages.NAMESPACES) for term, name in _TERMS.items()},
    **{"uri": "@id", "type": "@type", "lang": "@language", "value": "@value", "graph": "@graph"},
}


def vocabularies(snapshot: Snapshot, lang: str) -> list[messages.ListedVocabulary]:
    schemes = listing.vocabularies(snapshot)
    titles = labels_of(snapshot.graph, [NamedNode(iri) for iri in schemes.values() if iri], lang)
    named = {name: titles.get(iri) or _TITLES.get(name, name) for name, iri in schemes.items()}
    return [messages.ListedVocabulary(uri=name, id=name, title=named[name]) for name in named]


def vocabulary_info(snapshot: Snapshot, name: str, lang: str) -> messages.VocabularyInfo:
    title = next(each.title for each in vocabularies(snapshot, lang) if each.id == name)
    scheme = listing.vocabularies(snapshot)[name]
    languages = snapshot.cached(listing.languages).get(name, ["fr"])
    return messages.VocabularyInfo(
        context=messages.context(lang),
        id=name,
        title=title,
        defaultLanguage="fr" if "fr" in languages else languages[0],
        languages=languages,
        conceptschemes=[messages.ConceptScheme(uri=scheme, prefLabel=title)] if scheme else [],
    )


def labels(snapshot: Snapshot, concept: IndexEntry, lang: str) -> messages.LabelsReply:
    """The labels of a concept that are in `lang` or have no language."""
    facts = facts_about(snapshot.graph, NamedNode(concept.id))

    def texts(predicate: NamedNode) -> list[str]:
        values = (each for each in facts.get(predicate, ()) if language_of(each) in (lang, ""))
        return sorted({each.value for each in values}, key=french_order)

    return messages.LabelsReply(
        context=messages.context(lang),
        uri=concept.id,
        prefLabel=next(iter(texts(SKOS.prefLabel)), None),
        altLabel=texts(SKOS.altLabel) or None,
        hiddenLabel=texts(SKOS.hiddenLabel) or None,
    )


def links(snapshot: Snapshot, iri: str, relation: str, lang: str) -> list[messages.LinkedConcept]:
    entries = neighbours(snapshot, iri, relation, lang)
    return [messages.LinkedConcept(uri=entry.id, prefLabel=entry.label) for entry in entries]


def compacted(triples: Iterable[Triple]) -> dict[str, JsonValue]:
    """JSON-LD under Skosmos's context. Its clients read it as plain JSON, by these very keys."""
    nodes: dict[str, dict[str, list[JsonValue]]] = {}
    for triple in triples:
        key, value = _TERMS.get(triple.predicate) or _short(triple.predicate), _value(triple.object)
        if triple.predicate == RDF.type and isinstance(triple.object, NamedNode):
            key, value = "type", _short(triple.object)
        nodes.setdefault(_identifier(triple.subject), {}).setdefault(key, []).append(value)
    graph: list[JsonValue] = [
        {"uri": uri, **{key: values if values[1:] else values[0] for key, values in node.items()}}
        for uri, node in nodes.items()
    ]
    return {"@context": _DATA_CONTEXT, "graph": graph}


def _short(node: NamedNode) -> str:
    return short_name(node.value, messages.NAMESPACES)


def _identifier(node: NamedNode | BlankNode | Triple) -> str:
    return node.value if isinstance(node, NamedNode) else str(node)


def _value(term: NamedNode | BlankNode | Literal | Triple) -> JsonValue:
    if not isinstance(term, Literal):
        return {"uri": _identifier(term)}
    if term.language:
        return {"lang": term.language, "value": term.value}
    if term.datatype == XSD.string:
        return term.value
    return {"type": term.datatype.value, "value": term.value}
