"""The loaded concepts, and the index of how they are coded."""

from collections.abc import Iterable, Mapping

from kg.core.snapshot import Snapshot
from kg.subjects.domains.concepts import Concept, read_concepts
from kg.subjects.domains.glossary import NameFinder, NamesOnly
from kg.subjects.domains.keys import EVERY_HEADING, usage_keys
from kg.subjects.domains.usage import Usage, UsageTable, UsageWithout
from kg.subjects.headings.analysis import Analyser, HeadingAnalysis, label_key
from kg.subjects.headings.lexicon import Lexicon, load_lexicon
from kg.subjects.headings.parse import Heading, parse_heading
from kg.subjects.headings.senses import NoGlossary
from kg.subjects.headings.spelling import key_of

# The number changes with the keys, so that an older file is passed over.
USAGE_FILE = "usage-1.sqlite"


class Vocabulary:
    def __init__(self, concepts: Mapping[str, Concept], lexicon: Lexicon) -> None:
        self.concepts = concepts
        self.lexicon = lexicon
        self._finder = NameFinder(lexicon)
        self._names = UsageTable()
        for concept in concepts.values():
            self._names.add(concept.iri, *self._finder.entries(concept))
        self._french = Analyser(lexicon, NamesOnly(self._names, lexicon))
        self._foreign = Analyser(Lexicon(), NoGlossary())
        self._usage: UsageTable | None = None

    @property
    def usage(self) -> UsageTable:
        """Made here, unless the concepts have been given to `file`."""
        if self._usage is None:
            self.file((c, self.read(c)[1]) for c in self.concepts.values() if c.codes)
        assert self._usage is not None
        return self._usage

    def read(self, concept: Concept) -> tuple[HeadingAnalysis, list[str]]:
        """A heading's analysis, and the keys under which the index files its codes."""
        heading = concept.heading
        analysis = (self._french if concept.is_french else self._foreign).analyse(heading)
        return analysis, _coded_keys(concept, heading, analysis) if concept.codes else []

    def file(self, keyed: Iterable[tuple[Concept, list[str]]]) -> None:
        """Add concepts to the index, in the order of `concepts`."""
        if self._usage is None:
            self._usage = UsageTable(self._names)
        for concept, keys in keyed:
            self._usage.add(concept.iri, keys, concept.codes)

    def usage_without(self, concept: Concept) -> Usage:
        """The index without what this coded concept put in it."""
        _, keys = self.read(concept)
        entries = dict.fromkeys(keys, concept.codes) | dict.fromkeys(*self._finder.entries(concept))
        return UsageWithout(self.usage, concept.iri, entries)


def _coded_keys(concept: Concept, heading: Heading, analysis: HeadingAnalysis) -> list[str]:
    keys = [EVERY_HEADING, *usage_keys(analysis)]
    # A withdrawn heading is no model to copy.
    if concept.is_french and not concept.is_deprecated and (key := label_key(heading.parts)):
        keys.append(f"label:{key}")
        keys += {f"variant:{_variant_key(variant)}" for variant in concept.variants}
    return keys


def _variant_key(variant: str) -> str:
    return label_key(parse_heading(variant).parts) if "--" in variant else key_of(variant)


def loaded_vocabulary(snapshot: Snapshot) -> Vocabulary:
    """For `snapshot.cached`."""
    return Vocabulary(read_concepts(snapshot.graph), load_lexicon(snapshot.rules_folder))
