from urllib.parse import quote

import pytest
import rdflib
from fastapi.testclient import TestClient
from rdflib import DCTERMS, SKOS, VOID, Literal, URIRef
from rdflib.compare import isomorphic

from kg.core.namespaces import BASE, KG, SHAPE
from kg.store.transient import open_sample
from kg.web.app import create_app
from tests.services.search.fixtures import EX, FRANCE, HORSES

SYNTAXES = {
    "text/turtle": "turtle",
    "application/rdf+xml": "xml",
    "application/n-triples": "nt",
    "application/ld+json": "json-ld",
}
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


def address(iri):
    return f"/resource?uri={quote(iri, safe='')}"


def graph_of(reply):
    assert reply.status_code == 200
    syntax = SYNTAXES[reply.headers["content-type"].split(";")[0]]
    return rdflib.Graph().parse(data=reply.content, format=syntax)


def test_every_syntax_gives_the_same_graph(client):
    replies = [client.get(address(EX + "musique"), headers={"Accept": name}) for name in SYNTAXES]
    assert [reply.headers["content-type"].split(";")[0] for reply in replies] == list(SYNTAXES)
    assert all("Accept" in reply.headers["vary"] for reply in replies)
    assert len({reply.headers["etag"] for reply in replies}) == len(SYNTAXES)
    first, *others = map(graph_of, replies)
    assert all(isomorphic(first, other) for other in others)
    assert (URIRef(EX + "musique"), SKOS.narrower, URIRef(EX + "sacree")) in first
    assert (URIRef(EX + "sacree"), SKOS.prefLabel, Literal("Musique sacrée", "fr")) in first


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        ("*/*", "text/turtle"),
        (BROWSER, "text/html"),
        ("text/turtle;q=0.2, application/rdf+xml;q=0.9", "application/rdf+xml"),
        ("application/json", "application/json"),
    ],
)
def test_negotiation(client, accept, expected):
    reply = client.get(address(EX + "danse"), headers={"Accept": accept})
    assert reply.headers["content-type"].split(";")[0] == expected
    assert "Danse" in reply.text and reply.headers["etag"]


def test_format_overrides_accept_and_nothing_acceptable_is_406(client):
    png = {"Accept": "image/png"}
    assert client.get(address(EX + "danse"), headers=png).status_code == 406
    assert graph_of(client.get(address(EX + "danse") + "&format=rdfxml", headers=png))


@pytest.mark.parametrize("name", ["turtle", "rdfxml", "ntriples", "jsonld"])
def test_markup_and_control_characters_spoil_no_syntax(client, name):
    graph = graph_of(client.get(f"{address(EX + 'markup')}&format={name}"))
    label = graph.value(URIRef(EX + "markup"), SKOS.prefLabel)
    assert str(label) == "<script>\"Guillemets\" & 'x'</script>"


def test_revalidation_and_head(client):
    tag = client.get(address(EX + "danse")).headers["etag"]
    again = client.get(address(EX + "danse"), headers={"If-None-Match": f'"other", W/{tag}'})
    assert (again.status_code, again.content, again.headers["etag"]) == (304, b"", tag)
    assert client.get(address(EX + "musique"), headers={"If-None-Match": tag}).status_code == 200
    head = client.head(address(EX + "danse"))
    assert (head.status_code, head.headers["etag"]) == (200, tag)


@pytest.mark.parametrize("iri", [HORSES, FRANCE])
def test_an_ark_in_either_spelling(client, iri):
    graph = graph_of(client.get(iri[iri.index("/ark:") :]))
    assert graph.value(URIRef(iri), SKOS.prefLabel)


@pytest.mark.parametrize(
    "path", ["/ark:/12148/cb999999999", "/def/nothing", "/domain/%20%3E", address("no iri")]
)
def test_unknown(client, path):
    assert client.get(path).status_code == 404


def test_inferred_codes_go_out_only_on_request(client):
    plain = client.get(address(EX + "zarbo"))
    predicates = {str(predicate) for predicate in graph_of(plain).predicates()}
    assert predicates.isdisjoint(term.value for term in (KG.inferredCode, KG.code, KG.domain))
    asked = graph_of(client.get(address(EX + "zarbo") + "&inferred=true"))
    reason = asked.value(URIRef(EX + "zarbo"), URIRef(KG.reason.value))
    assert asked.value(reason, URIRef(KG.forCode.value)) == Literal("780")


def test_merges_redirect_to_the_last_successor(client):
    reply = client.get(address(EX + "first") + "&format=jsonld")
    location = f"http://testserver{address(EX + 'danse')}&format=jsonld"
    assert (reply.status_code, reply.headers["location"]) == (301, location)
    assert client.get("/ark:/12148/cb10000009z").headers["location"].endswith(address(HORSES))
    itself = graph_of(client.get(address(EX + "first") + "&follow=false"))
    assert (URIRef(EX + "first"), DCTERMS.isReplacedBy, URIRef(EX + "second")) in itself


@pytest.mark.parametrize("name", ["split", "ping"])
def test_a_split_or_a_loop_of_merges_does_not_redirect(client, name):
    assert client.get(address(EX + name)).status_code == 200


@pytest.mark.parametrize("path", ["/rameau/domain/780", "/domain/780"])
def test_behind_a_proxy_that_keeps_or_strips_the_prefix(library, path):
    app = create_app(library, base_url="https://example.org/rameau")
    reply = TestClient(app, follow_redirects=False).get(path)
    location = "https://example.org/rameau" + address(BASE + "domain/780")
    assert (reply.status_code, reply.headers["location"]) == (303, location)


def test_void(library):
    client = TestClient(create_app(library, base_url="https://example.org/rameau"))
    graph = graph_of(client.get("/rameau/.well-known/void"))
    dataset = graph.value(None, VOID.sparqlEndpoint, URIRef("https://example.org/rameau/sparql"))
    assert graph.value(dataset, VOID.triples).value == len(library.graph.store)
    lcsh = graph.value(None, VOID.objectsTarget, URIRef("http://id.loc.gov/"))
    assert graph.value(lcsh, VOID.triples).value == 1


def test_the_ontology_holds_its_terms_and_shapes_dereference(client):
    ontology = graph_of(client.get("/def/", follow_redirects=True))
    assert ontology.value(URIRef(KG.recordedCode.value), rdflib.RDFS.comment)
    shape = URIRef(SHAPE["skos-cycle"].value)
    graph = graph_of(client.get("/shape/skos-cycle", follow_redirects=True))
    assert graph.value(shape, rdflib.RDFS.label)


def test_each_sort_of_minted_iri_has_its_local_path():
    with open_sample() as sample:
        client = TestClient(create_app(sample), follow_redirects=False)
        subjects = sample.graph.select("SELECT DISTINCT ?s { ?s ?p ?o FILTER isIRI(?s) }")
        iris = sorted(row[0].value for row in subjects if row[0].value.startswith(BASE))
        # One IRI for each first segment and each set of signs that needs escaping.
        sorts = {
            (iri.split("/")[3], frozenset(part[:2] for part in iri.split("%")[1:])): iri
            for iri in iris
            if "#" not in iri and "/ref/" not in iri
        }
        assert {"def", "domain", "rule", "sample", "udc"} <= {first for first, _ in sorts}
        for iri in sorts.values():
            reply = client.get(iri.replace(BASE, "/"))
            assert reply.headers.get("location", "").endswith(address(iri)), iri
