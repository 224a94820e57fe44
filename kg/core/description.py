"""What every reader hands to the store."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyoxigraph import NamedNode, Triple


@dataclass(frozen=True, slots=True)
class Description:
    """One record's triples, which a newer description of the same IRI replaces as a whole.

    `triples` may also describe the record's own parts, under IRIs and never blank nodes.
    `modified` is an ISO 8601 date or date and time, or empty. `aliases` are the references under
    which other records may cite this one (see `kg.core.identifiers`). A description with no
    triples says that the record was deleted.

    `number` is a local record's 001. It `is_anonymous` if nothing but its text tells it from
    another library's record of that number, and its IRI is then made from that text.
    """

    iri: NamedNode
    triples: Sequence[Triple]
    modified: str = ""
    aliases: Sequence[NamedNode] = ()
    number: str = ""
    is_anonymous: bool = False
