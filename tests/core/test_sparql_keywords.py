import string

import pyoxigraph as ox
import pytest

from kg.core.sparql_keywords import uses_keyword
from kg.services.sparql.query import Query, QueryError, evaluate

# The engine has no client for this scheme, so a query that slipped through would call nobody.
PROLOGUE = "PREFIX : <urn:nowhere:> PREFIX x: <urn:nowhere:>\n"


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <urn:nowhere:> { ?s ?p ?o }",
        "sErViCe silent <urn:nowhere:> { ?s ?p ?o }",
        "SERVICE<urn:nowhere:>{}",
        "SERVICE # a comment\n <urn:nowhere:> {}",
        "VALUES ?at { :a } SERVICE?at {}",
        "SERVICE:a {}",
        "SERVICEx:a {}",
        "SERVICESILENT:a {}",
        "?s ?p 1SERVICE :a {}",
        "?s ?p trueSERVICE :a {}",
        "?s ?p ?o.SERVICE :a {}",
        "?s ?p x:.SERVICE :a {}",
        "?s ?p 'it\\'s #' SERVICE :a {}",
        "?s ?p '''a ' b''' SERVICE :a {}",
        "?s ?p x:a\\# SERVICE :a {}",
        "?s ?p <urn:a#b> SERVICE :a {}",
        "FILTER(0<2)SERVICE#>\n:a {}",
        "# a comment ends at a carriage return\rSERVICE :a {}",
        "FILTER EXISTS { { SELECT * { OPTIONAL { SERVICE :a {} } } } }",
        "?service ?p 'service' SERVICE :a {}",
        "\\u0053ERVICE :a {}",
        "SER\\U00000056ICE :a {}",
    ],
)
def test_service_is_refused_however_it_is_spelled(pattern):
    with pytest.raises(QueryError, match="SERVICE is refused"):
        evaluate(ox.Store(), Query(f"{PROLOGUE}SELECT * {{ {pattern} }}"))


@pytest.mark.parametrize("letters", ["a", "ab", string.ascii_lowercase.replace("r", "")])
def test_a_lookalike_prefix_does_not_hide_the_keyword(letters):
    prefixes = "".join(f"PREFIX truese{letter}vice: <urn:a:> " for letter in letters)
    assert uses_keyword(f"{PROLOGUE}{prefixes} ASK {{ ?s ?p trueservice:a {{}} }}", "SERVICE")


@pytest.mark.parametrize(
    "query",
    [
        'SELECT ?x { BIND ("SERVICE <urn:a> { ?s ?p ?o }" AS ?x) }',
        "SELECT ?x { BIND ('''a\nSERVICE <urn:a> {}''' AS ?x) }",
        "SELECT ?x { BIND ('Service public'@fr AS ?x) }",
        "SELECT ?x { BIND (<http://example.org/service#SERVICE> AS ?x) }",
        "SELECT ?service ?SERVICE { BIND (1 AS ?service) BIND (2 AS $SERVICE) }",
        "SELECT ?x { BIND (skos:service AS ?x) }",
        "PREFIX service: <urn:a:> SELECT * { OPTIONAL { service:a service:SERVICE _:service } }",
        "PREFIX service: <urn:a:> SELECT * { OPTIONAL { GRAPH service:a { ?s ?p ?o } } }",
        "# SERVICE <urn:a> {}\nSELECT * {} # service",
    ],
)
def test_the_word_alone_is_not_refused(query):
    assert len(list(evaluate(ox.Store(), Query(query)))) == 1


def test_a_syntax_error_beside_the_word_is_told_as_one():
    with pytest.raises(QueryError, match="Syntax error at line 2"):
        evaluate(ox.Store(), Query("SELECT ?service\n{ ?service ?p } LIMIT 10"))
