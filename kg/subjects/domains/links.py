"""The neighbours of a loaded concept: broader, narrower and related terms, and siblings."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest

from kg.core.graph import Graph
from kg.core.namespaces import KG, SKOS
from kg.subjects.domains.concepts import LONGEST_HEADING, Codes, Concept, french_texts
from kg.subjects.domains.evidence import Neighbour, Shares

# A sample of each kind of link is enough for the rules. Broader terms are few, so more are kept.
MOST_NEIGHBOURS = 8
MOST_BROADER = 30


class Hierarchy:
    """The links in both directions. `cited` has the labels of targets that are not loaded."""

    def __init__(self, graph: Graph) -> None:
        self.parents: dict[str, list[str]] = defaultdict(list)
        self.children: dict[str, list[str]] = defaultdict(list)
        self.related: dict[str, list[str]] = defaultdict(list)
        for narrower, broader in graph.links(KG.broader):
            if narrower != broader:
                self.parents[narrower].append(broader)
                self.children[broader].append(narrower)
        for one, other in graph.links(SKOS.related):
            self.related[one].append(other)
            self.related[other].append(one)
        cited = french_texts(graph, KG.citedLabel)
        self.cited = {iri: min(labels)[:LONGEST_HEADING] for iri, labels in cited.items()}


class Neighbourhood:
    """Chooses the neighbours to show the rules. A "family" is the coded terms under one term."""

    def __init__(self, hierarchy: Hierarchy, concepts: Mapping[str, Concept]) -> None:
        self._hierarchy = hierarchy
        self._concepts = concepts
        self._families: dict[str, list[tuple[str, str]]] = {}
        self._family_codes: dict[str, Counter[str]] = {}
        self._family_shares: dict[tuple[str, Codes], Neighbour | None] = {}

    def links(self, concept: Concept) -> dict[str, list[Neighbour]]:
        """Neighbours by `has:` property. The caller must code those whose key ends in "Label"."""
        parents = self._parents(concept.iri)
        children = self._neighbours(self._hierarchy.children.get(concept.iri, ()))
        others = self._neighbours(set(self._hierarchy.related.get(concept.iri, ())) - {concept.iri})
        links = {
            "broader": [parent for parent in parents if parent.codes],
            "uncodedBroader": [parent for parent in parents if not parent.codes],
            "narrower": _sample([child for child in children if child.codes]),
            "related": _sample([other for other in others if other.codes]),
            "sibling": self._siblings(concept, parents),
            "broaderLabel": self._codable_by_label(parents),
        }
        # With a single broader term, the siblings already show how its family is coded.
        if len(parents) > 1:
            families = (self._shares_below(parent, concept.codes) for parent in parents)
            links["family"] = list(filter(None, families))
        # If a broader term is coded, reading more labels would cost time and change little.
        if not links["broader"]:
            above = {iri for p in parents for iri in self._hierarchy.parents.get(p.iri, ())}
            links["ancestorLabel"] = self._codable_by_label(self._neighbours(above - {concept.iri}))
            links["narrowerLabel"] = self._codable_by_label(children)
            links["relatedLabel"] = self._codable_by_label(others)
        return {link: neighbours for link, neighbours in links.items() if neighbours}

    def handing_down(self) -> tuple[Counter[str], Counter[str]]:
        """For each code, how many coded terms lie under a term with it, and how many share it."""
        above: Counter[str] = Counter()
        handed_down: Counter[str] = Counter()
        pairs = Counter(
            (parent.codes, child.codes)
            for iri, parents in self._hierarchy.parents.items()
            if (child := self._concepts.get(iri)) and child.codes
            for parent in map(self._concepts.get, parents)
            if parent
        )
        for (theirs, own), count in pairs.items():
            above.update(dict.fromkeys(theirs, count))
            handed_down.update(dict.fromkeys(set(theirs) & set(own), count))
        return above, handed_down

    def ancestry(self, starts: Iterable[Neighbour]) -> dict[Neighbour, list[Neighbour]]:
        """The broader terms of `starts`, and theirs in turn, stopping at coded concepts."""
        ancestry: dict[Neighbour, list[Neighbour]] = {}
        waiting = list(starts)
        while waiting:
            ancestor = waiting.pop()
            if not ancestor.codes and ancestor not in ancestry:
                ancestry[ancestor] = self._parents(ancestor.iri)
                waiting += ancestry[ancestor]
        return ancestry

    def _parents(self, iri: str) -> list[Neighbour]:
        return self._neighbours(self._hierarchy.parents.get(iri, ()))[:MOST_BROADER]

    def _neighbours(self, iris: Iterable[str]) -> list[Neighbour]:
        return [self._neighbour(iri) for iri in sorted(iris)]

    def _neighbour(self, iri: str) -> Neighbour:
        if concept := self._concepts.get(iri):
            return Neighbour(iri, concept.label, concept.codes)
        return Neighbour(iri, self._hierarchy.cited.get(iri, ""))

    def _codable_by_label(self, neighbours: Iterable[Neighbour]) -> list[Neighbour]:
        """A sample of the uncoded neighbours that have a French label for the rules to read."""
        uncoded = ((n, self._concepts.get(n.iri)) for n in neighbours if n.label and not n.codes)
        return _sample([n for n, concept in uncoded if concept is None or concept.is_french])

    def _siblings(self, concept: Concept, parents: Sequence[Neighbour]) -> list[Neighbour]:
        """The coded siblings nearest in alphabetical order, from each broader term in turn."""
        sides: list[list[tuple[str, str]]] = []
        for parent in parents:
            family = self._family(parent.iri)
            place = bisect_left(family, (concept.label, concept.iri))
            sides.append(family[max(0, place - MOST_NEIGHBOURS) : place][::-1])
            sides.append(family[place : place + MOST_NEIGHBOURS + 1])
        nearest = dict.fromkeys([s[1] for rank in zip_longest(*sides) for s in rank if s])
        nearest.pop(concept.iri, None)
        return [self._neighbour(iri) for iri in list(nearest)[:MOST_NEIGHBOURS]]

    def _shares_below(self, parent: Neighbour, own: Codes) -> Neighbour | None:
        """How the family of `parent` is coded, without the audited concept and its `own` codes."""
        if (parent.iri, own) not in self._family_shares:
            family = self._family(parent.iri)
            if parent.iri not in self._family_codes:
                codes = (code for _, iri in family for code in self._concepts[iri].codes)
                self._family_codes[parent.iri] = Counter(codes)
            total = len(family) - bool(own)
            shares = Shares.of(total, self._family_codes[parent.iri] - Counter(own))
            self._family_shares[parent.iri, own] = parent._replace(below=shares) if total else None
        return self._family_shares[parent.iri, own]

    def _family(self, parent: str) -> list[tuple[str, str]]:
        if parent not in self._families:
            children = map(self._concepts.get, self._hierarchy.children[parent])
            self._families[parent] = sorted((c.label, c.iri) for c in children if c and c.codes)
        return self._families[parent]


def _sample(neighbours: list[Neighbour]) -> list[Neighbour]:
    """A few neighbours, evenly spaced rather than random, so that results can be repeated."""
    if len(neighbours) <= MOST_NEIGHBOURS:
        return neighbours
    return [neighbours[n * len(neighbours) // MOST_NEIGHBOURS] for n in range(MOST_NEIGHBOURS)]
