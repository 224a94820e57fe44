"""Codes for headings that are in no file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from kg.core.batches import batched
from kg.core.errors import InputError
from kg.core.snapshot import Snapshot
from kg.subjects.domains.coding import Coding
from kg.subjects.domains.concepts import LONGEST_HEADING, read_concepts
from kg.subjects.domains.engine import BATCH_SIZE, Engine
from kg.subjects.domains.evidence import Case, Neighbour
from kg.subjects.domains.rules import load_rules
from kg.subjects.domains.usage import Usage, UsageFile
from kg.subjects.domains.vocabulary import USAGE_FILE, Vocabulary
from kg.subjects.headings.analysis import label_key
from kg.subjects.headings.lexicon import Lexicon, load_lexicon
from kg.subjects.headings.parse import parse_heading

MOST_BROADER_TERMS = 20


class Coder:
    """Safe to share between threads: `snapshot.cached(Coder)`.

    `rules` is a folder of word lists and rules to use in place of the snapshot's own.
    """

    def __init__(self, snapshot: Snapshot, *, rules: Path | None = None) -> None:
        folder = rules or snapshot.rules_folder
        lexicon = load_lexicon(folder)
        self._engine = Engine(load_rules(folder), lexicon, _usage(snapshot, lexicon))

    def code(self, heading: str, *, broader: Sequence[str] = ()) -> Coding:
        """`broader` holds the labels of broader terms, loaded or not."""
        return next(self.code_all([(heading, broader)]))

    def code_all(self, headings: Iterable[tuple[str, Sequence[str]]]) -> Iterator[Coding]:
        """Headings, each with its broader terms. Much quicker than one at a time."""
        for batch in batched(headings, BATCH_SIZE):
            if any(len(broader) > MOST_BROADER_TERMS for _, broader in batch):
                raise InputError("", f"a heading has more than {MOST_BROADER_TERMS} broader terms")
            parents = self._parents({label for _, broader in batch for label in broader})
            cases = [self._case(heading) for heading, _ in batch]
            for case, (_, broader) in zip(cases, batch, strict=True):
                for parent in filter(None, map(parents.get, dict.fromkeys(broader))):
                    link = "broader" if parent.iri else "broaderLabel"
                    case.links.setdefault(link, []).append(parent)
            for (heading, _), coding in zip(batch, self._engine.code(cases), strict=True):
                yield replace(coding, heading=heading)

    def _case(self, heading: str) -> Case:
        if len(heading) > LONGEST_HEADING:
            raise InputError(f"'{heading[:40]}…'", f"longer than {LONGEST_HEADING} characters")
        return Case(parse_heading(heading), self._engine.french)

    def _parents(self, labels: Iterable[str]) -> dict[str, Neighbour]:
        """A loaded heading brings its recorded codes; any other label is coded by the rules."""
        glossary = self._engine.french.glossary
        assert glossary
        parents: dict[str, Neighbour] = {}
        unloaded: dict[str, Case] = {}
        for label in labels:
            case = self._case(label)
            if loaded := glossary.heading(label_key(case.heading.parts)):
                parents[label] = Neighbour(loaded.concept, case.heading.label, loaded.codes)
            else:
                unloaded[label] = case
        codings = self._engine.code(list(unloaded.values()), explained=False)
        for label, coding in zip(unloaded, codings, strict=True):
            if coding.codes:
                parents[label] = Neighbour("", coding.heading, coding.codes)
        return parents


def _usage(snapshot: Snapshot, lexicon: Lexicon) -> Usage:
    """The index that the load wrote. A remote graph has none, so it is made here."""
    path = snapshot.folder / USAGE_FILE
    if not path.is_file():
        return Vocabulary(read_concepts(snapshot.graph), lexicon).usage
    usage = UsageFile(path)
    snapshot.on_close.callback(usage.close)
    return usage
