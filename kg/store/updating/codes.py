"""Infers anew the codes that depend on the changed records."""

from collections.abc import Sequence
from contextlib import closing

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import LocalGraph
from kg.core.namespaces import KG, RDF, SKOS
from kg.core.snapshot import Snapshot
from kg.store.updating.patch import Patch, excerpt
from kg.store.updating.reach import NeedsBuildError, Reach
from kg.subjects.domains.concepts import Concept, read_concepts
from kg.subjects.domains.inference import CODING_FACTS, Inference, Precedents
from kg.subjects.domains.links import Hierarchy
from kg.subjects.domains.revision import Revision
from kg.subjects.domains.rules import load_rules
from kg.subjects.domains.stored import StoredVocabulary, drafting
from kg.subjects.headings.analysis import HEADING_FACTS, heading_facts
from kg.subjects.headings.lexicon import load_lexicon


def update_codes(
    before: Snapshot, after: Snapshot, changed: LocalGraph, reach: Reach, patch: Patch
) -> None:
    """`changed` holds the changed resources, as they now are."""
    lexicon, rules = load_lexicon(after.rules_folder), load_rules(after.rules_folder)
    links = Hierarchy.fetched(patch.graph)
    with closing(StoredVocabulary(before.folder)) as old, drafting(after.folder) as new:
        revision = Revision(lexicon, rules, (old, Hierarchy.fetched(reach.graph)), (new, links))
        uncoded = revision.revise(dict.fromkeys(reach.nodes) | read_concepts(changed))
        if revision.changes_all:
            raise NeedsBuildError("the vocabulary's habits have changed")
        reach.check_size([concept.iri for concept in uncoded])

        derived = excerpt(patch.graph, patch.graph.linking_to(KG.Domain.value, RDF.type))
        for iri, analysis in revision.analyses.items():
            concept = new.concepts.get(iri)
            assert concept
            derived.store.extend(ox.Quad(*t) for t in heading_facts(iri, concept.label, analysis))
        patch.replace(revision.analyses, derived.store, HEADING_FACTS)

        precedents = Precedents(new.concepts, links, new.usage, new.handing_down)
        inference = Inference(_evidence(patch.graph, uncoded), precedents, lexicon, rules)
        for batch in map(inference.described, inference.batches(uncoded)):
            derived.store.load(batch.statements, ox.RdfFormat.N_TRIPLES, lenient=True)
            new.put_inferences(batch.traces)
    for query in sorted(knowledge.QUERIES.glob("derive/9*.rq")):
        derived.store.extend([ox.Quad(*t) for t in derived.construct(query.read_text("utf-8"))])
    facts = CODING_FACTS | {KG.code, KG.domain}
    patch.replace([concept.iri for concept in uncoded], derived.store, facts)


def _evidence(graph: LocalGraph, concepts: Sequence[Concept]) -> LocalGraph:
    """The concepts, the Dewey numbers that they match, and the frame that gives those codes."""
    view = excerpt(graph, [concept.iri for concept in concepts])
    matched = {
        quad.object.value
        for match in (SKOS.exactMatch, SKOS.closeMatch, SKOS.broadMatch, SKOS.relatedMatch)
        for quad in view.store.quads_for_pattern(None, match, None)
        if isinstance(quad.object, ox.NamedNode)
    }
    numbers = matched.intersection(graph.linking_to(KG.Notation.value, RDF.type))
    view.store.extend(
        excerpt(graph, [*numbers, *graph.linking_to(KG.Domain.value, RDF.type)]).store
    )
    return view
