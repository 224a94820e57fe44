"""What every reader hands to the store."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyoxigraph import NamedNode, Triple


@dataclass(frozen=True, slots=True)
class Description:
    """One record's triples, which a newer description of the same IRI replaces as a whole.

    `triples` may also describe the record's own parts, under IRIs and never blank nodes.
    `modified` is an ISO 8601 date or date and time, or empty. `aliases` are the references under
    which other records may cite this one (see `kg.core.identifiers`).
    """

    iri: NamedNode
    triples: Sequence[Triple]
    modified: str = ""
    aliases: Sequence[NamedNode] = ()
