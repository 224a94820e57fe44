"""How far a change to the records reaches: what to derive again, and from which records."""

import re
from collections.abc import Collection, Iterable, Iterator

from pyoxigraph import DefaultGraph, NamedNode, Quad

from kg.core.graph import LocalGraph
from kg.core.identifiers import canonical_iri
from kg.core.namespaces import BASE, DCTERMS, KG, RDFS, SKOS
from kg.store.building.totals import extends_ontologies
from kg.store.records.reading import REFERENCES, RecordReader

_LINKS = (SKOS.broader, SKOS.narrower, SKOS.related)
_MERGES = (DCTERMS.replaces, DCTERMS.isReplacedBy)
_LINK = re.compile(rf"^\S+ ({'|'.join(re.escape(str(p)) for p in _LINKS + _MERGES)}) <([^<>]+)>")
_SUBJECT = re.compile(re.escape(str(DCTERMS.subject)) + " <([^<>]+)>")
_RVM_HEADINGS = f"{BASE}rvm/"
_OWN_FILES = f"{BASE}file/"
_PIECES = (f"{BASE}term/", f"{BASE}reason/")
# What one record says with these changes what is derived from others, or cannot be found again.
_FAR_REACHING = ("_:", str(RDFS.subClassOf), "skos-xl#literalForm>")


class NeedsBuildError(Exception):
    """An update would cost as much as a full build, or might not give the same result."""


class Reach:
    """Compares the records `before` and `after`. `graph` is the one built from those before.

    `altered` has the identities whose versions differ. Past `limit` records, it gives up.
    """

    def __init__(
        self,
        graph: LocalGraph,
        before: RecordReader,
        after: RecordReader,
        altered: Collection[str],
        limit: int,
    ) -> None:
        self.graph, self.before, self.after, self._limit = graph, before, after, limit
        self.check_size(altered)
        resources = {side.resource_of(iri) for iri in altered for side in (before, after)}
        self.texts: dict[str, tuple[str, str]] = {}
        """The statements of each resource, before and after, where they differ."""
        self.lines: set[str] = set()
        """The statements that came or went."""
        self.nodes: set[str] = set()
        """The IRIs whose statements in the graph may differ."""
        for identity in self.check_size({*altered, *resources, *self._relinked(resources)}):
            self._compare(identity)
        for iri in self._predecessors(self._merged()):
            self.nodes.update(graph.linking_to(iri, DCTERMS.subject))
        self.check_size(self.nodes)

    def check_size(self, work: Collection[str]) -> Collection[str]:
        if len(work) > self._limit:
            raise NeedsBuildError("the change is large")
        return work

    def records_for(self, nodes: Collection[str]) -> set[str]:
        """The records from which all that is derived about these nodes follows."""
        graph, needed = self.graph, {*self.texts, *nodes}
        # What a record is about may have been merged, so merges are followed from there too.
        waiting = set(nodes).union(*(_SUBJECT.findall(self.after.describe(n)) for n in nodes))
        for iri in nodes:
            for link in _links_describing(iri):
                needed.update(graph.linking_to(iri, link))
        followed: set[str] = set()
        while waiting:
            followed.add(iri := waiting.pop())
            heirs = graph.linking_to(iri, DCTERMS.replaces) + graph.targets(
                iri, DCTERMS.isReplacedBy
            )
            if heirs:
                needed.update([iri, *heirs])
                waiting |= set(heirs) - followed
        return set(self.check_size(set(map(canonical_iri, needed))))

    def citations(self) -> Iterator[Quad]:
        """For each node, one link to it from a record that did not change, if there is any.

        `derive/22-cited-headings.rq` asks whether there is such a link.
        """
        for iri in self.nodes:
            quads = (
                quad
                for link in _LINKS
                for quad in self.graph.store.quads_for_pattern(
                    None, link, NamedNode(iri), DefaultGraph()
                )
                if canonical_iri(getattr(quad.subject, "value", "")) not in self.texts
            )
            if quad := next(quads, None):
                yield quad

    def _relinked(self, resources: Iterable[str]) -> Iterator[str]:
        """The records that cite one of these by a name which now leads elsewhere."""
        before, after = self.before, self.after
        names = {
            name for each in resources for side in (before, after) for name in side.names(each)
        }
        for target in {before.target(n) for n in names if before.target(n) != after.target(n)}:
            for quad in self.graph.store.quads_for_pattern(None, None, NamedNode(target)):
                if not isinstance(quad.subject, NamedNode):
                    raise NeedsBuildError("a blank node links to a changed record")
                if not quad.subject.value.startswith(_PIECES):
                    yield canonical_iri(quad.subject.value)

    def _compare(self, identity: str) -> None:
        texts = self.before.describe(identity), self.after.describe(identity)
        old, new = (set(text.split("\n")[:-1]) for text in texts)
        if not (lines := old ^ new):
            return
        if any(sign in line for line in lines for sign in _FAR_REACHING):
            raise NeedsBuildError("blank nodes, subclasses or SKOS-XL labels changed")
        is_ours = identity.startswith(BASE) and not identity.startswith(_OWN_FILES)
        for text in texts:
            is_listed = is_ours or str(KG.Notation) in text
            if extends_ontologies(text) or (is_listed and text and str(KG.marcFormat) not in text):
                raise NeedsBuildError("a file speaks of the project's own resources or terms")
        self.texts[identity] = texts
        self.lines |= lines
        is_reindexed = any(str(KG.rvmText) in line for line in lines)
        for subject in set(map(_subject, old | new)):
            if canonical_iri(subject) == identity or (
                is_reindexed and subject.startswith(_RVM_HEADINGS)
            ):
                self.nodes.add(subject)
        self.nodes.update(s for s in map(_subject, lines) if s.startswith(REFERENCES))
        self.nodes.update(link[2] for link in map(_LINK.match, lines) if link)
        # Only a heading gives `kg:broader` to its narrower terms.
        was, now = ((re.findall("#type> .*", t), str(SKOS.prefLabel) in t) for t in texts)
        if was != now:
            self.nodes.update(link[2] for link in map(_LINK.match, old | new) if link)

    def _merged(self) -> Iterator[str]:
        """The resources whose successors may have changed."""
        for link in filter(None, map(_LINK.match, self.lines)):
            subject = _subject(link[0])
            if link[1] == str(DCTERMS.isReplacedBy):
                yield subject
            elif link[1] == str(DCTERMS.replaces):
                yield link[2]
                if self.graph.linking_to(subject, DCTERMS.replaces):
                    yield subject  # Two records that claim each other cancel out.

    def _predecessors(self, iris: Iterable[str]) -> set[str]:
        """These resources, and all that were merged into them."""
        found, waiting = set(), set(iris)
        while waiting:
            found.add(iri := waiting.pop())
            waiting |= set(self.graph.linking_to(iri, DCTERMS.isReplacedBy)) - found
        return found


def _links_describing(iri: str) -> tuple[NamedNode, ...]:
    """The links by which other records add to what the graph says of a resource."""
    if iri.startswith(REFERENCES):
        return _LINKS  # Each gives the label that it cites.
    if iri.startswith(_RVM_HEADINGS):
        return DCTERMS.subject, SKOS.narrower
    return (SKOS.narrower,)


def _subject(line: str) -> str:
    return line[1 : line.index(" ") - 1]
