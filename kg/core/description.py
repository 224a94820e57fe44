"""What every reader hands to the store."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyoxigraph import NamedNode, Triple

from kg.core.namespaces import mint
from kg.core.text import fold


@dataclass(frozen=True, slots=True)
class Description:
    """One record's triples, which a newer description of the same IRI replaces as a whole.

    `triples` may also describe the record's own parts, under IRIs and never blank nodes.
    `modified` is an ISO 8601 date or date and time, or empty. `aliases` are the references (see
    below) under which other records may cite this one; the store resolves them across files.
    """

    iri: NamedNode
    triples: Sequence[Triple]
    modified: str = ""
    aliases: Sequence[NamedNode] = ()


def bnf_reference(number: str) -> NamedNode:
    """Stands for the record with this 8-digit BnF number. Any loaded ARK answers to its own."""
    return mint("ref", "bnf", number)


def ppn_reference(ppn: str) -> NamedNode:
    """Stands for the IdRef record with this PPN."""
    return mint("ref", "ppn", ppn)


def local_reference(library: str, number: str) -> NamedNode:
    """Stands for the authority that has this local number in this library."""
    return mint("ref", "local", library, number)


def label_reference(label: str) -> NamedNode:
    """Stands for the RAMEAU heading with this preferred label, if exactly one has it."""
    return mint("ref", "label", fold(label))
