"""The codes proposed for loaded concepts, as a list to review."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from kg.core.snapshot import Snapshot
from kg.core.text import fold
from kg.core.translation import DATA_LANGUAGES, Language
from kg.subjects.domains.coding import CONFIDENCES, Confidence
from kg.subjects.domains.concepts import Codes, read_concepts, rows
from kg.subjects.domains.inference import Inference, Precedents
from kg.subjects.domains.links import Hierarchy
from kg.subjects.domains.rules import load_rules
from kg.subjects.domains.vocabulary import Vocabulary
from kg.subjects.headings.lexicon import load_lexicon


@dataclass(frozen=True, slots=True)
class Proposal:
    id: str
    label: str
    codes: Codes
    recorded: Codes
    confidence: Confidence
    why: str

    @property
    def agrees(self) -> bool:
        return bool(self.recorded) and self.codes == self.recorded


def propose_codes(
    snapshot: Snapshot, *, audit: bool = False, rules: Path | None = None, language: Language = "en"
) -> list[Proposal]:
    """Proposals for the uncoded concepts, surest first.

    With `audit`, each coded concept is also coded without its own codes; those that come out as
    recorded go last. `rules` is a folder to use in place of the snapshot's own.
    """
    if audit or rules:
        found = _worked_out(snapshot, audit, rules or snapshot.rules_folder, language)
    else:
        found = _stored(snapshot, language if language in DATA_LANGUAGES else "en")
    return sorted(
        found, key=lambda p: (p.agrees, CONFIDENCES.index(p.confidence), fold(p.label), p.id)
    )


def _stored(snapshot: Snapshot, language: Language) -> Iterator[Proposal]:
    """The proposals that the load has already put in the graph."""
    levels = {str(level): level for level in CONFIDENCES}
    for iri, label, level, codes, why in rows(snapshot.graph, "inferred", language=language):
        yield Proposal(iri, label, tuple(sorted(codes.split())), (), levels.get(level, "low"), why)


def _worked_out(
    snapshot: Snapshot, audit: bool, folder: Path | None, language: Language
) -> Iterator[Proposal]:
    concepts = read_concepts(snapshot.graph)
    lexicon = load_lexicon(folder)
    precedents = Precedents.of(Vocabulary(concepts, lexicon), Hierarchy.read(snapshot.graph))
    inference = Inference(snapshot.graph, precedents, lexicon, load_rules(folder))
    chosen = (c for c in concepts.values() if not c.is_deprecated and (audit or not c.recorded))
    for concept, coding in inference.code(chosen):
        codes, why = coding.codes, coding.explanation(language)
        yield Proposal(concept.iri, concept.label, codes, concept.recorded, coding.confidence, why)
