"""The VoID description of what a server publishes."""

from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple

from kg.core import knowledge
from kg.core.identifiers import as_iri
from kg.core.namespaces import BNF_ONTO, DCTERMS, KG, RDF, SKOS, Namespace
from kg.core.snapshot import Snapshot
from kg.services.search import listing

VOID = Namespace("http://rdfs.org/ns/void#")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")

_SYNTAXES = (RdfFormat.TURTLE, RdfFormat.RDF_XML, RdfFormat.N_TRIPLES, RdfFormat.JSON_LD)


def _triple_count(snapshot: Snapshot) -> int:
    [[total]] = snapshot.graph.rows(knowledge.query("api/triple-count"))
    return int(total)


def _link_counts(snapshot: Snapshot) -> list[tuple[str, str, int]]:
    """How many links each property makes to each other site."""
    rows = snapshot.graph.rows(knowledge.query("api/linksets"))
    return sorted((predicate, site, int(count)) for predicate, site, count in rows if site)


def dataset_node(base: str) -> NamedNode:
    return NamedNode(f"{base}/.well-known/void#dataset")


def void_description(snapshot: Snapshot, base: str) -> Iterator[Triple]:
    """The description. Its counts read the whole graph, so they are kept with the snapshot."""
    page, dataset = NamedNode(f"{base}/.well-known/void"), dataset_node(base)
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
        (VOID.triples, Literal(snapshot.cached(_triple_count))),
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
    for number, (link, site, count) in enumerate(snapshot.cached(_link_counts), 1):
        if not (target := as_iri(site)):
            continue
        linkset = NamedNode(f"{page.value}#links-{number}")
        yield Triple(dataset, VOID.subset, linkset)
        yield Triple(linkset, RDF.type, VOID.Linkset)
        yield Triple(linkset, VOID.linkPredicate, NamedNode(link))
        yield Triple(linkset, VOID.subjectsTarget, dataset)
        yield Triple(linkset, VOID.objectsTarget, target)
        yield Triple(linkset, VOID.triples, Literal(count))
        yield Triple(target, VOID.uriSpace, Literal(site))
