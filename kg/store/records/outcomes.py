"""What a change made of each resource, from the records before it and after it."""

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from urllib.parse import quote

from kg.core.namespaces import BASE
from kg.store.records.database import CATALOGUE_RECORDS, described, title_in
from kg.store.records.reading import RecordReader
from kg.store.records.versions import Version, any_lost, lines_of, text_of
from kg.store.records.writing import RecordWriter

# A resource whose one version came with this change needs no comparing.
_FRESH = """
SELECT identity FROM live WHERE added = ? AND size > 0
EXCEPT SELECT identity FROM version GROUP BY identity HAVING count(*) > 1
EXCEPT SELECT identity FROM moved EXCEPT SELECT target FROM moved
"""


class Outcome(Enum):
    ADDED = "added"
    REPLACED = "replaced"
    REMOVED = "removed"
    UNCHANGED = "unchanged"
    OLDER = "older"
    SUPERSEDED = "superseded"
    """Counted as well as another outcome, when a version in this load lost to another."""
    HIDDEN = "hidden"
    """Counted as well as `OLDER`, when it was the order of the sources that decided."""
    NO_MATCH = "no match"
    """The deletion of a record that the store does not have."""


@dataclass
class Comparison:
    """`records` has the outcome and the title of each catalogue record that is not just `fresh`."""

    counts: Counter[Outcome] = field(default_factory=Counter)
    fresh: set[str] = field(default_factory=set)
    changed: set[str] = field(default_factory=set)
    records: dict[str, tuple[Outcome, str]] = field(default_factory=dict)


def compare(writer: RecordWriter, before: RecordReader | None, after: RecordReader) -> Comparison:
    database, found = writer.database, Comparison()
    predecessors = {new: old for old, new in writer.successors.items()}
    found.fresh = set(database.column(_FRESH, writer.number)) - writer.refused - set(predecessors)
    found.counts[Outcome.ADDED] = len(found.fresh)
    found.counts[Outcome.UNCHANGED] = len(writer.described - writer.altered - writer.refused)
    doubted = (writer.altered | writer.refused) - found.fresh - writer.successors.keys()
    for resource in set(map(after.resource_of, doubted)):
        names = [predecessors.get(resource, resource), *after.gathered_in(resource)]
        old = [version for name in names for version in before.versions(name)] if before else []
        new = after.versions(resource)
        if resource in predecessors:
            old = [_renamed(version, resource) for version in old]
        brought = described(
            database.versions("identity = ? AND added = ?", resource, writer.number)
        )
        is_lost = resource in writer.refused or any_lost(brought, new)
        outcome = _outcome(old, new, is_lost=is_lost)
        if outcome is not Outcome.UNCHANGED or resource in writer.described:
            found.counts[outcome] += 1
        if outcome is Outcome.OLDER and resource not in writer.refused:
            is_outdated = any(one.is_older_than(other) for one in brought for other in new)
            found.counts[Outcome.HIDDEN] += not is_outdated
        if outcome in (Outcome.ADDED, Outcome.REPLACED, Outcome.REMOVED):
            found.changed.add(resource)
            found.counts[Outcome.SUPERSEDED] += is_lost and outcome is not Outcome.REMOVED
            if resource.startswith(CATALOGUE_RECORDS):
                found.records[resource] = outcome, title_in(text_of(new) or text_of(old))
    return found


def _renamed(version: Version, iri: str) -> Version:
    """The version with a new IRI, which also stands, escaped or not, in those of its parts."""
    text = version.statements
    for spelt in (str, partial(quote, safe="")):
        text = text.replace(spelt(version.iri.removeprefix(BASE)), spelt(iri.removeprefix(BASE)))
    return version._replace(iri=iri, statements=text)


def _outcome(old: list[Version], new: list[Version], *, is_lost: bool) -> Outcome:
    was, now = lines_of(old).keys(), lines_of(new).keys()
    if was == now:
        is_idle = not old and bool(new) and not now
        return Outcome.OLDER if is_lost else Outcome.NO_MATCH if is_idle else Outcome.UNCHANGED
    if not now:
        return Outcome.REMOVED
    is_only_more = set(old) <= set(new) and not any(v.is_notice for v in set(new) - set(old))
    return Outcome.ADDED if not was or is_only_more else Outcome.REPLACED
