"""The VoID description of what a server publishes."""

from collections.abc import Iterator
from dataclasses import dataclass

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple

from kg.core import knowledge
from kg.core.identifiers import as_iri
from kg.core.namespaces import BNF_ONTO, DCTERMS, KG, RDF, SKOS, Namespace
from kg.core.snapshot import Snapshot
from kg.services.search import listing

VOID = Namespace("http://rdfs.org/ns/void#")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")

_SYNTAXES = (RdfFormat.TURTLE, RdfFormat.RDF_XML, RdfFormat.N_TRIPLES, RdfFormat.JSON_LD)


@dataclass(frozen=True, slots=True)
class Statistics:
    triples: int
    linksets: list[tuple[str, str, int]]
    """(property, site, number of links)"""


def statistics(snapshot: Snapshot) -> Statistics:
    """Reads the whole graph: get it through `snapshot.cached`."""
    [total] = snapshot.graph.select(knowledge.query("api/triple-count"))
    rows = snapshot.graph.select(knowledge.query("api/linksets"))
    linksets = sorted((row[0].value, row[1].value, int(row[2].value)) for row in rows if row[1])
    return Statistics(int(total[0].value), linksets)


def dataset_node(base: str) -> NamedNode:
    return NamedNode(f"{base}/.well-known/void#dataset")


def void_description(snapshot: Snapshot, base: str) -> Iterator[Triple]:
    page, dataset = NamedNode(f"{base}/.well-known/void"), dataset_node(base)
    counted = snapshot.cached(statistics)
    headings = listing.totals(snapshot).headings
    title = "rameau-kg: sample" if snapshot.is_sample else "rameau-kg"
    yield Triple(page, RDF.type, VOID.DatasetDescription)
    yield Triple(page, FOAF.primaryTopic, dataset)
    facts: list[tuple[NamedNode, NamedNode | Literal]] = [
        (RDF.type, VOID.Dataset),
        (DCTERMS.title, Literal(title)),
        (FOAF.homepage, NamedNode(f"{base}/")),
        (VOID.sparqlEndpoint, NamedNode(f"{base}/sparql")),
        (VOID.uriLookupEndpoint, NamedNode(f"{base}/resource?uri=")),
        (VOID.triples, Literal(counted.triples)),
        (VOID.entities, Literal(headings)),
        *((VOID.feature, NamedNode(syntax.iri)) for syntax in _SYNTAXES),
        *((VOID.vocabulary, NamedNode(terms.iri)) for terms in (SKOS, DCTERMS, BNF_ONTO, KG)),
        *((VOID.rootResource, NamedNode(s)) for s in listing.vocabularies(snapshot).values() if s),
        *(
            (VOID.exampleResource, NamedNode(entry.id))
            for entry in listing.headings(snapshot, limit=1, offset=headings // 2).items
        ),
    ]
    yield from (Triple(dataset, predicate, value) for predicate, value in facts)
    yield from _linksets(page, dataset, counted)


def _linksets(page: NamedNode, dataset: NamedNode, counted: Statistics) -> Iterator[Triple]:
    for number, (predicate, site, count) in enumerate(counted.linksets, 1):
        if not (target := as_iri(site)):
            continue
        linkset = NamedNode(f"{page.value}#links-{number}")
        yield Triple(dataset, VOID.subset, linkset)
        yield Triple(linkset, RDF.type, VOID.Linkset)
        yield Triple(linkset, VOID.linkPredicate, NamedNode(predicate))
        yield Triple(linkset, VOID.subjectsTarget, dataset)
        yield Triple(linkset, VOID.objectsTarget, target)
        yield Triple(linkset, VOID.triples, Literal(count))
        yield Triple(target, VOID.uriSpace, Literal(site))
