"""The name under which a node appears in a report."""

from pyoxigraph import DefaultGraph, Literal, Store

from kg.core.graph import RdfTerm
from kg.core.namespaces import DCTERMS, KG, RDFS, SKOS

_NAMES = (KG.label, SKOS.notation, SKOS.prefLabel, RDFS.label, DCTERMS.title, KG.citedLabel)


class NodeLabels:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._known: dict[RdfTerm, str] = {}

    def of(self, node: RdfTerm) -> str:
        if isinstance(node, Literal):
            return node.value
        if node not in self._known:
            self._known[node] = node.value
            for name in _NAMES:
                quads = self._store.quads_for_pattern(node, name, None, DefaultGraph())
                texts = [quad.object for quad in quads if isinstance(quad.object, Literal)]
                if texts:
                    self._known[node] = min((t.language != "fr", t.value) for t in texts)[1]
                    break
        return self._known[node]
