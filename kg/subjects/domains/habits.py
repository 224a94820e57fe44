"""What the rules know of the loaded vocabulary as a whole: some counts, and what follows."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pyoxigraph as ox

from kg.core.namespaces import DOMAIN
from kg.subjects.domains.concepts import Codes
from kg.subjects.domains.rules import CodingRule
from kg.subjects.domains.usage import EVERY_HEADING, Tally, Usage
from kg.subjects.domains.worksheet import HAS
from kg.subjects.headings.lexicon import frame_codes

_COUNTS = re.compile("codedHeadings|timesUsed|timesAbove|timesHandedDown")


class HandingDown(NamedTuple):
    """For each code, how many coded terms lie under a term with it, and how many share it."""

    above: Counter[str]
    shared: Counter[str]

    @classmethod
    def of(cls, links: Iterable[tuple[Codes, Codes]]) -> "HandingDown":
        """`links` has the codes of a broader term and those of a narrower one, for each link."""
        counts = cls(Counter(), Counter())
        for (theirs, own), count in Counter(links).items():
            if own:
                counts.above.update(dict.fromkeys(theirs, count))
                counts.shared.update(dict.fromkeys(set(theirs) & set(own), count))
        return counts


def habits(
    rules: Sequence[CodingRule], usage: Usage, handing_down: HandingDown | None
) -> set[ox.Quad]:
    """The facts that stand on every worksheet. The counts are there only if a rule names them."""
    everything = usage(EVERY_HEADING) or Tally({}, [])
    tables = {HAS.timesUsed: everything.by_code()}
    if handing_down:
        tables |= {HAS.timesAbove: handing_down.above, HAS.timesHandedDown: handing_down.shared}
    counts = {ox.Quad(DOMAIN.scheme, HAS.codedHeadings, ox.Literal(everything.total))}
    for link, table in tables.items():
        counts |= {ox.Quad(DOMAIN[code], link, ox.Literal(table[code])) for code in frame_codes()}
    store = ox.Store()
    store.extend(counts)
    for rule in rules:
        if rule.is_about_vocabulary:
            concluded = store.query(rule.query)
            assert isinstance(concluded, ox.QueryTriples)
            store.extend([ox.Quad(*triple) for triple in concluded])
    are_read = any(_COUNTS.search(rule.query) for rule in rules if not rule.is_about_vocabulary)
    return set(store) if are_read else set(store) - counts
