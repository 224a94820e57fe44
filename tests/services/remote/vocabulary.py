"""A vocabulary with what makes a transfer go wrong, and a way to compare graphs."""

import pyoxigraph as ox

from tests.conftest import PREFIXES

AWKWARD = r"""
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
:scheme a skos:ConceptScheme ; skos:prefLabel "Essai"@fr .
:top a skos:Concept ; skos:prefLabel "Musique"@fr ; skos:inScheme :scheme ;
    skos:closeMatch <http://dewey.info/class/780/> ; skos:notation "020" ;
    skos:scopeNote "Des \"guillemets\", une \\ barre, } # $graph $triples\net 𝄞"@fr .
:été a skos:Concept ; skos:prefLabel "Œuvres d'été"@fr ; dcterms:isPartOf scheme:r166 ;
    xl:altLabel :label ; skos:note [ dcterms:source [ dcterms:title "Deux niveaux" ] ] .
:label xl:literalForm "Estival"@fr .
:œuf a skos:Concept ; skos:prefLabel "Œuf"@fr ; skos:note [ dcterms:title "Un niveau" ] .
:list a skos:OrderedCollection ; skos:memberList (:top :été :œuf :c0 :c1 :c2) .
"""


def vocabulary(size):
    """Turtle. The top concept has `size` narrower terms, and lists them itself."""
    narrower = "".join(
        f':c{n} a skos:Concept ; skos:prefLabel "Terme {n}"@fr ; skos:broader :top .\n'
        f":top skos:narrower :c{n} .\n"
        for n in range(size)
    )
    return PREFIXES + AWKWARD + narrower


def canonical(triples):
    """Equal for graphs that differ only in the names of their blank nodes."""
    dataset = ox.Dataset(ox.Quad(each.subject, each.predicate, each.object) for each in triples)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))


def parsed(turtle):
    return canonical(ox.parse(turtle, ox.RdfFormat.TURTLE))
