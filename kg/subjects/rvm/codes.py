"""Gives domain codes to theme headings, by coding the form that they would have in RAMEAU."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from kg.core.batches import batched
from kg.core.snapshot import Snapshot
from kg.subjects.domains.coder import Coder
from kg.subjects.domains.concepts import LONGEST_HEADING
from kg.subjects.rvm.judgement import Judgement

_BATCH_SIZE = 2_000


def with_codes(judgements: Iterable[Judgement], snapshot: Snapshot) -> Iterator[Judgement]:
    """The same judgements, with `codes` on each that has a RAMEAU form."""
    for batch in batched(judgements, _BATCH_SIZE):
        forms = sorted({each.rameau for each in batch if each.rameau})
        headings = [(form, ()) for form in forms if len(form) <= LONGEST_HEADING]
        codings = snapshot.cached(Coder).code_all(headings) if headings else []
        codes = {coding.heading: coding.codes for coding in codings}
        yield from (replace(each, codes=codes.get(each.rameau or "")) for each in batch)
