"""Run the rules on a batch of headings, and collect their codes and reasons.

The rules work like an election. A *vote* gives a code some weight, where 10 is one sure piece of
evidence. A vote of negative weight is an *objection*. One of no weight is a *remark*, which counts
for nothing but appears in the explanation. An *amendment* moves the votes for a code to another,
or cancels them. The last rules add the votes up and give the *verdict*: codes and a confidence.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pyoxigraph as ox

from kg.core.errors import InputError
from kg.core.tracing import Trace
from kg.core.translation import _
from kg.subjects.domains.coding import CONFIDENCES, Coding, Reason
from kg.subjects.domains.evidence import Ancestors, Case, HeadingReader, state_ancestry, state_case
from kg.subjects.domains.habits import HandingDown, habits
from kg.subjects.domains.rules import CodingRule, Form
from kg.subjects.domains.usage import Usage
from kg.subjects.domains.worksheet import NODE, Mention, Worksheet
from kg.subjects.headings.lexicon import Lexicon, frame_codes

# Enough headings to share the cost of planning each query, and few enough to need little memory.
BATCH_SIZE = 1000
REASONS_PER_CODE = 3
SUPPORT_PER_REASON = 5
NAMES_PER_REASON = 2

_Row = dict[str, str]
_RESERVED_VARIABLES = frozenset({"heading", "code", "weight", "replaces", "support"})
_LEVELS = {str(level): level for level in CONFIDENCES if level != "none"}


class _Vote(NamedTuple):
    rule: CodingRule
    weight: float
    row: _Row  # the query result that cast it


class Ballot:
    """The votes cast on one worksheet. They are copied to it, for later rules to read."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet = sheet
        self._votes: dict[tuple[str, str], list[_Vote]] = defaultdict(list)
        self._objections: dict[str, dict[str, _Vote]] = defaultdict(dict)
        self._verdicts: dict[str, list[_Row]] = defaultdict(list)

    def run(self, rules: Iterable[CodingRule]) -> None:
        sheet = self._sheet
        for rule in rules:
            if any(map(sheet.present.isdisjoint, rule.needs)):
                continue
            sheet.flush()
            result = sheet.store.query(rule.query)
            assert not isinstance(result, ox.QueryBoolean)
            if isinstance(result, ox.QueryTriples):
                sheet.add_triples(result)
            elif rule.form is Form.VOTE:
                self._vote(rule, _rows(rule, result))
            elif rule.form is Form.AMENDMENT:
                self._amend(rule, _rows(rule, result))
            else:
                for row in _rows(rule, result):
                    self._verdicts[row["heading"]].append(row)

    def coding(self, heading: str, label: str, *, explained: bool = True) -> Coding:
        rows = self._verdicts.get(heading)
        if not rows:
            return Coding(label)
        codes = tuple(sorted({row["code"] for row in rows}))
        confidence = _LEVELS.get(rows[0]["confidence"], "low")
        if not explained:
            return Coding(label, codes, confidence)
        reasons = [
            self._reason(code, vote)
            for code in codes
            for vote in _worth_citing(self._votes.get((heading, code), ()))
        ]
        objections = [
            self._reason(code, vote)
            for code, vote in sorted(self._objections.get(heading, {}).items())
            if code not in codes
        ]
        return Coding(label, codes, confidence, tuple(reasons), tuple(objections))

    def _vote(self, rule: CodingRule, rows: Iterable[_Row]) -> None:
        """A rule has one vote for each heading and code. Of several rows, the heaviest counts."""
        heaviest: dict[tuple[str, str], _Vote] = {}
        for row in rows:
            key = row["heading"], row["code"]
            vote = _Vote(rule, _weight(rule, row), row)
            held = heaviest.get(key)
            if held is None or self._rank(vote) < self._rank(held):
                heaviest[key] = vote
        for (heading, code), vote in heaviest.items():
            self._cast(heading, code, vote)
            if vote.weight < 0 and rule.whys:
                self._objections[heading][code] = vote

    def _amend(self, rule: CodingRule, rows: Sequence[_Row]) -> None:
        """Move the votes for `?replaces` to `?code`. If `?code` is unbound, cancel them."""
        changes: dict[tuple[str, str], dict[str | None, _Vote]] = defaultdict(dict)
        for row in rows:
            if self._votes.get((row["heading"], row["replaces"])):
                targets = changes[row["heading"], row["replaces"]]
                remark, held = _Vote(rule, 0, row), targets.get(row.get("code"))
                if held is None or self._rank(remark) < self._rank(held):
                    targets[row.get("code")] = remark
        withdrawn = {key: self._withdraw(*key) for key in sorted(changes)}
        for (heading, old), votes in withdrawn.items():
            for code, remark in changes[heading, old].items():
                if code is not None:
                    for vote in [remark, *votes] if code != old else votes:
                        self._cast(heading, code, vote)
                elif rule.whys:
                    self._objections[heading][old] = remark

    def _cast(self, heading: str, code: str, vote: _Vote) -> None:
        self._votes[heading, code].append(vote)
        if vote.weight:
            self._sheet.link(heading, "has:vote", self._vote_node(code, vote))
            self._sheet.present.add(code)

    def _withdraw(self, heading: str, code: str) -> list[_Vote]:
        votes = self._votes.pop((heading, code))
        for vote in votes:
            if vote.weight:
                self._sheet.unlink(heading, "has:vote", self._vote_node(code, vote))
        return votes

    def _vote_node(self, code: str, vote: _Vote) -> str:
        key = vote.rule, code, vote.weight
        node = self._sheet.nodes.get(key)
        if node is None:
            node = self._sheet.new_node(key)
            self._sheet.add(node, "has:rule", vote.rule.name)
            self._sheet.add(node, "has:forCode", code)
            self._sheet.add(node, "has:weight", vote.weight)
        return node

    def _rank(self, vote: _Vote) -> tuple[float, Mention]:
        """Sorts the heaviest vote first. Ties go by `?cue`, so row order does not matter."""
        cue = vote.row.get("cue", "")
        return -abs(vote.weight), self._sheet.mentions.get(cue) or Mention(cue)

    def _reason(self, code: str, vote: _Vote) -> Reason:
        mentions = self._sheet.mentions
        values: list[tuple[str, str]] = []
        behind: list[str] = []
        for name, value in vote.row.items():
            if name not in _RESERVED_VARIABLES:
                mention = mentions.get(value) or Mention(value)
                values.append((name, mention.text))
                behind += mention.concepts
        if "support" in vote.row:
            nodes = vote.row["support"].split()
            named = sorted({mentions[node] for node in nodes if node in mentions})
            texts = [mention.text for mention in named[:NAMES_PER_REASON]]
            values.append(("support", " / ".join(texts + ["…"] * (len(named) > len(texts)))))
            behind += [iri for mention in named for iri in mention.concepts]
        return Reason(code, vote.rule, tuple(values), tuple(behind[:SUPPORT_PER_REASON]))


def _worth_citing(votes: Sequence[_Vote]) -> list[_Vote]:
    """Choose the votes that explain a code: the heaviest, a few more, and every remark.

    The few are those that cite the Mémento. If the heaviest does, one that does not may follow.
    """
    if len(votes) == 1:
        return list(votes)
    by_rule = {vote.rule: vote for vote in sorted(votes, key=lambda vote: vote.weight)}
    ranked = sorted(by_rule.values(), key=lambda v: (-v.weight, v.rule.stage, v.rule.name))
    in_favour = [vote for vote in ranked if vote.weight > 0]
    others = [vote for vote in in_favour[1:] if vote.rule.section]
    if in_favour and in_favour[0].rule.section:
        others += [vote for vote in in_favour if not vote.rule.section][:1]
    remarks = [vote for vote in ranked if not vote.weight and vote.rule.whys]
    cited = in_favour[:1] + others[: REASONS_PER_CODE - 1] + remarks
    return sorted(cited, key=lambda vote: (vote.rule.stage, vote.rule.name))


def _rows(rule: CodingRule, solutions: ox.QuerySolutions) -> list[_Row]:
    names = [variable.value for variable in solutions.variables]
    required = rule.form.value
    rows = []
    for solution in solutions:
        pairs = zip(names, solution, strict=False)
        row = {name: getattr(term, "value", "") for name, term in pairs if term is not None}
        # A query that aggregates no match still gives one row, with its variables unbound.
        if row.keys() >= required:
            rows.append(row)
    if unknown := {row["code"] for row in rows if "code" in row} - frame_codes():
        raise _fault(rule, _("{code} is not a code of the frame", code=repr(min(unknown))))
    if not all(NODE.fullmatch(row["heading"]) for row in rows):
        raise _fault(rule, _("?heading must be a heading of the worksheet"))
    return rows


def _weight(rule: CodingRule, row: _Row) -> float:
    try:
        weight = float(row["weight"])
    except ValueError:
        weight = math.nan
    if not math.isfinite(weight):
        raise _fault(rule, _("?weight is {weight!r}, not a number", weight=row["weight"]))
    return round(weight, 1)


def _fault(rule: CodingRule, cause: str) -> InputError:
    return InputError(_("rule {name}", name=rule.name), cause)


class Engine:
    """Codes batches of cases. `french` and `foreign` are the readers to make those cases with."""

    def __init__(
        self,
        rules: Sequence[CodingRule],
        lexicon: Lexicon,
        usage: Usage,
        handing_down: HandingDown | None = None,
        trace: Trace | None = None,
    ) -> None:
        self._rules = [rule for rule in rules if not rule.is_about_vocabulary]
        self._background = [*lexicon.background, *habits(rules, usage, handing_down)]
        self._trace = trace
        self.french = HeadingReader(lexicon, usage, trace=trace)
        self.foreign = HeadingReader(lexicon, usage, is_french=False, trace=trace)

    def code(
        self, cases: Sequence[Case], ancestry: Ancestors | None = None, *, explained: bool = True
    ) -> list[Coding]:
        if not cases:
            return []
        sheet = Worksheet(self._background)
        nodes = []
        for number, case in enumerate(cases):
            nodes.append(state_case(sheet, case, number))
            if self._trace:
                case.consulted += self._trace.taken()
        state_ancestry(sheet, ancestry or {})
        ballot = Ballot(sheet)
        ballot.run(self._rules)
        return [
            ballot.coding(node, case.heading.label, explained=explained)
            for node, case in zip(nodes, cases, strict=True)
        ]
