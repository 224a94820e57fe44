from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import NamedNode, Store

from kg.core.graph import LocalGraph, bind

GRAPH = LocalGraph(Store())


@settings(derandomize=True, database=None, deadline=None)
@given(st.text() | st.sampled_from(['" } #', "$other", "\\u0022", "\\"]))
def test_any_text_is_bound_as_itself(text):
    [row] = GRAPH.select("SELECT ($text AS ?a) ($other AS ?b) {}", text=text, other=1)
    assert (row["a"].value, row["b"].value) == (text, "1")


def test_only_parameters_are_replaced():
    query = '# $a\n<x:$a> "$a" $a $ab ?a'
    assert bind(query, a=[NamedNode("x:1"), NamedNode("x:2")]) == (
        '# $a\n<x:$a> "$a" <x:1> <x:2> $ab ?a'
    )
