"""The three classifications, behind the few operations that loading needs."""

from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import pyoxigraph as ox

from kg.core.namespaces import KG
from kg.subjects.dewey import graph as dewey
from kg.subjects.udc import graph as udc

SchemeName: TypeAlias = Literal["udc", "bhap", "dewey"]


class Identified(NamedTuple):
    iri: ox.NamedNode
    typed: ox.Literal


def datatype(scheme: SchemeName) -> ox.NamedNode:
    return KG[f"{scheme}Notation"]


def standard_spelling(text: str, scheme: SchemeName) -> str:
    if scheme == "dewey":
        return dewey.standard_spelling(text)
    return udc.standard_spelling(text, scheme)


# A catalogue uses the same few thousand numbers again and again.
@lru_cache(maxsize=100_000)
def identify(text: str, scheme: SchemeName) -> Identified:
    """The concept that this text spells, and the text as a typed literal."""
    iri = dewey.number_iri(text) if scheme == "dewey" else udc.notation_iri(text, scheme)
    return Identified(iri, ox.Literal(text, datatype=datatype(scheme)))
