"""The vocabularies that the graph uses."""

from functools import lru_cache
from urllib.parse import quote

from pyoxigraph import NamedNode

# `.example` is reserved (RFC 2606), so these IRIs claim nobody's domain.
BASE = "https://rameau-kg.example/"
BNF_ARK = "http://data.bnf.fr/ark:/12148/"


class Namespace:
    """`SKOS.prefLabel` and `SKOS["prefLabel"]` both give the term."""

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getitem__(self, name: str) -> NamedNode:
        return NamedNode(self.iri + name)

    def __getattr__(self, name: str) -> NamedNode:
        if name.startswith("_"):
            raise AttributeError(name)
        term = self.__dict__[name] = self[name]
        return term


KG = Namespace(BASE + "def/")
DOMAIN = Namespace(BASE + "domain/")
SHAPE = Namespace(BASE + "shape/")
BNF_ONTO = Namespace("http://data.bnf.fr/ontology/bnf-onto/")
BNF_SCHEME = Namespace("http://data.bnf.fr/vocabulary/scheme/")
DCTERMS = Namespace("http://purl.org/dc/terms/")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
SH = Namespace("http://www.w3.org/ns/shacl#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")

PREFIXES = {
    "bnf-onto": BNF_ONTO.iri,
    "dcterms": DCTERMS.iri,
    "domain": DOMAIN.iri,
    "kg": KG.iri,
    "owl": OWL.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "skos": SKOS.iri,
    "xsd": XSD.iri,
}


@lru_cache(maxsize=50_000)
def mint(*segments: str) -> NamedNode:
    """An IRI of the project's own. Each segment is escaped, so it may be a user's text."""
    return NamedNode(BASE + "/".join(quote(segment, safe="") for segment in segments))
