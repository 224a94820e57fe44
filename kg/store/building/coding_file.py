"""The build's longest step: every heading analysed, and the uncoded ones coded."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Protocol, TypeVar

from kg.core.snapshot import Snapshot
from kg.formats.rdf.lines import as_lines
from kg.subjects.domains.concepts import Concept
from kg.subjects.domains.inference import Step, inference_steps
from kg.subjects.domains.vocabulary import Vocabulary, loaded_vocabulary
from kg.subjects.headings.facts import heading_facts

CODING_FILE = "coding.nq"
HEADINGS_AT_A_TIME = 2_000

T = TypeVar("T")


class Runner(Protocol):
    def __call__(self, tasks: Sequence[Callable[[], T]], /) -> Iterable[T]:
        """The results, in order. The tasks may run in other processes."""


def one_by_one(tasks: Sequence[Callable[[], T]]) -> Iterable[T]:
    return (task() for task in tasks)


def write_coding(snapshot: Snapshot, run: Runner = one_by_one) -> Path:
    """Write the headings' facts, codes and reasons as N-Triples."""
    vocabulary = snapshot.cached(loaded_vocabulary)
    concepts = list(vocabulary.concepts.values())
    starts = range(0, len(concepts), HEADINGS_AT_A_TIME)
    shares = [concepts[start : start + HEADINGS_AT_A_TIME] for start in starts]
    surveys = run([partial(_survey, vocabulary, share) for share in shares])
    path = snapshot.folder / CODING_FILE
    with path.open("w", encoding="utf-8", newline="") as output:
        for share, (facts, keys) in zip(shares, surveys, strict=True):
            output.write(facts)
            vocabulary.file(zip(share, keys, strict=True))
        output.writelines(run([partial(_written, step) for step in inference_steps(snapshot)]))
    return path


def _survey(vocabulary: Vocabulary, concepts: Sequence[Concept]) -> tuple[str, list[list[str]]]:
    """One analysis gives both a heading's facts and its keys in the usage index."""
    facts: list[str] = []
    keys = []
    for concept in concepts:
        analysis, its_keys = vocabulary.read(concept)
        facts += as_lines(heading_facts(concept.iri, concept.label, analysis))
        keys.append(its_keys)
    return "".join(facts), keys


def _written(step: Step) -> str:
    return "".join(as_lines(step()))
