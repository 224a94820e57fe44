"""Derives anew what the build says of the changed resources, save for their codes."""

from collections.abc import Collection, Iterable

import pyoxigraph as ox

from kg.core.graph import LocalGraph
from kg.core.namespaces import BASE, KG, RDF, SKOS
from kg.core.snapshot import Snapshot
from kg.store.building.build import derive_excerpt, marked_excerpt
from kg.store.building.totals import BuildTotals
from kg.store.updating.patch import Patch, excerpt, subjects_of
from kg.store.updating.reach import NeedsBuildError, Reach
from kg.subjects.reform.facts import OUTLINE_FACTS, outline_facts
from kg.subjects.reform.lexicon import read_reform_lexicon
from kg.subjects.reform.loaded import learnt_from, lesson_of, read_authorities

_NOTATIONS = tuple(f"{BASE}{scheme}/" for scheme in ("dewey", "udc", "bhap"))
_NOBODY = ox.NamedNode(f"{BASE}record/")


class FactUpdate:
    """Its steps are run in order. `after` is the draft snapshot, whose graph `patch` edits."""

    def __init__(self, after: Snapshot, reach: Reach, patch: Patch, totals: BuildTotals) -> None:
        self._after, self._reach, self._patch, self._totals = after, reach, patch, totals
        self._graph = patch.graph
        self._lexicon = read_reform_lexicon(after.rules_folder)
        self._lessons = totals.lessons()
        self._learnt = learnt_from(self._lexicon, self._lessons)
        self._company = totals.company(self._graph)

    def update_records(self) -> None:
        """Put the changed records in the graph, with all that follows from a few records."""
        reach, totals = self._reach, self._totals
        if any(iri.startswith(_NOTATIONS) for iri in reach.nodes):
            raise NeedsBuildError("a heading is linked to a notation")
        for side, records, sign in ((0, reach.before, -1), (1, reach.after, 1)):
            texts = [pair[side] for pair in reach.texts.values()]
            totals.count_company(marked_excerpt(texts, records.describe), sign)
        if totals.company(self._graph) != self._company:
            raise NeedsBuildError("a scheme has become RAMEAU's, or has ceased to be")
        self._patch.replace(reach.nodes, self._derived(reach.nodes, (), reach.citations()))

    def update_notations(self) -> None:
        """A notation lies under the nearest of the others, so one more or less affects them all."""
        store, patch = self._graph.store, self._patch
        if not self._touches_notations():
            return
        numbers = {quad.object for quad in store.quads_for_pattern(None, KG.classNumber, None)}
        listed = subjects_of(store.quads_for_pattern(None, SKOS.notation, None))
        listed.update(*[self._graph.targets(iri, SKOS.inScheme) for iri in listed])
        listed.update(*map(self._reach.after.identities, _NOTATIONS))
        known = self._graph.linking_to(KG.Notation.value, RDF.type)
        uses = [ox.Quad(_NOBODY, KG.classNumber, number) for number in numbers]
        derived = self._derived(known, listed, uses)
        before = set(patch.changed)
        patch.replace(
            {*known, *LocalGraph(derived).linking_to(KG.Notation.value, RDF.type)}, derived
        )
        for notation in {quad.subject for quad in patch.changed - before}:
            for link in store.quads_for_pattern(None, None, notation):
                if ox.Quad(link.subject, RDF.type, KG.Heading) in store:
                    raise NeedsBuildError("a heading is linked to a notation")

    def update_outlines(self, changed: LocalGraph) -> None:
        """`changed` holds the changed resources. A new place can change others' outlines."""
        nodes, totals = self._reach.nodes, self._totals
        headings = list(read_authorities(changed, brief=True))
        taught = {heading.iri: lesson_of(heading, self._lexicon) for heading in headings}
        totals.put_lessons(taught, forget=nodes)
        kept = {iri: lesson for iri, lesson in self._lessons.items() if iri not in nodes}
        learnt = learnt_from(self._lexicon, kept | taught)
        if learnt.terms != self._learnt.terms:
            raise NeedsBuildError("the authorities teach the lists of the reform something else")
        others = self._reach.check_size(totals.seeking(learnt.places ^ self._learnt.places) - nodes)
        headings += read_authorities(excerpt(self._graph, others), brief=True)
        sought: dict[str, list[str]] = {}
        outlines = ox.Store()
        outlines.extend(ox.Quad(*triple) for triple in outline_facts(headings, learnt, sought))
        totals.put_sought(sought, forget={*nodes, *others})
        self._patch.replace([heading.iri for heading in headings], outlines, OUTLINE_FACTS)

    def _touches_notations(self) -> bool:
        reach, store = self._reach, self._graph.store
        numbers = {quad.object for quad in self._patch.changed if quad.predicate == KG.classNumber}
        for number in numbers:
            graphs = (reach.graph.store, store)
            if (
                len(
                    {
                        any(True for _ in g.quads_for_pattern(None, KG.classNumber, number))
                        for g in graphs
                    }
                )
                > 1
            ):
                return True
        # A user's own schedule gives captions. Its scheme's title tells whether it is Dewey's.
        is_schedule = any(
            str(SKOS.notation) in text for pair in reach.texts.values() for text in pair
        )
        is_scheme = any(self._graph.linking_to(iri, SKOS.inScheme) for iri in reach.nodes)
        return (is_schedule or is_scheme) and bool(
            self._graph.linking_to(KG.Notation.value, RDF.type)
        )

    def _derived(
        self, nodes: Collection[str], records: Iterable[str], more: Iterable[ox.Quad]
    ) -> ox.Store:
        reach = self._reach
        texts = map(reach.after.describe, sorted({*reach.records_for(nodes), *records}))
        context = (f"{quad} .\n" for quad in more)
        describe = reach.after.describe
        return derive_excerpt(
            self._after, [*texts, *context], describe, self._company, self._learnt
        )
