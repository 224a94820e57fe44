"""Code a batch of headings: state their facts, run the rules, read the verdicts."""

from collections import Counter
from collections.abc import Sequence

import pyoxigraph as ox

from kg.core.namespaces import DOMAIN
from kg.subjects.domains.ballot import Ballot
from kg.subjects.domains.coding import Coding
from kg.subjects.domains.evidence import Ancestors, Case, HeadingReader, state_ancestry, state_case
from kg.subjects.domains.keys import EVERY_HEADING
from kg.subjects.domains.rules import CodingRule
from kg.subjects.domains.usage import Tally, Usage
from kg.subjects.domains.worksheet import HAS, Worksheet
from kg.subjects.headings.lexicon import Lexicon
from kg.subjects.headings.wordlists import frame_codes

# Large enough to share the cost of planning each rule, small enough to keep memory flat.
BATCH_SIZE = 1000


class Engine:
    """The same rules serve a load, an audit, an evaluation and a typed heading."""

    def __init__(self, rules: Sequence[CodingRule], lexicon: Lexicon, usage: Usage) -> None:
        self._rules = rules
        self.french = HeadingReader(lexicon, usage)
        self.foreign = HeadingReader(lexicon, usage, is_french=False)
        everything = usage.get(EVERY_HEADING) or Tally({}, [])
        self._background = [
            *lexicon.background,
            ox.Quad(DOMAIN.scheme, HAS.codedHeadings, ox.Literal(everything.total)),
        ]
        self.state_counts(HAS.timesUsed, everything.by_code())

    def state_counts(self, link: ox.NamedNode, counts: Counter[str]) -> None:
        """Put a figure for each code of the frame on every worksheet."""
        for code in frame_codes():
            self._background.append(ox.Quad(DOMAIN[code], link, ox.Literal(counts[code])))

    def code(
        self, cases: Sequence[Case], ancestry: Ancestors | None = None, *, explained: bool = True
    ) -> list[Coding]:
        if not cases:
            return []
        sheet = Worksheet(self._background)
        nodes = [state_case(sheet, case, number) for number, case in enumerate(cases)]
        state_ancestry(sheet, ancestry or {})
        ballot = Ballot(sheet)
        ballot.run(self._rules)
        return [
            ballot.coding(node, case.heading.label, explained=explained)
            for node, case in zip(nodes, cases, strict=True)
        ]
