"""Code a batch of headings: state their facts, run the rules, read the verdicts."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pyoxigraph as ox

from kg.core.errors import InputError
from kg.core.namespaces import DOMAIN
from kg.subjects.domains.coding import CONFIDENCES, Coding, Reason
from kg.subjects.domains.evidence import Ancestors, Case, HeadingReader, state_ancestry, state_case
from kg.subjects.domains.keys import EVERY_HEADING
from kg.subjects.domains.rules import CodingRule, Form
from kg.subjects.domains.usage import Tally, Usage
from kg.subjects.domains.worksheet import HAS, NODE, Mention, Worksheet
from kg.subjects.headings.lexicon import Lexicon, frame_codes

REASONS_PER_CODE = 3
SUPPORT_PER_REASON = 5
NAMES_PER_REASON = 2

_Row = dict[str, str]
_STEERING = frozenset({"heading", "code", "weight", "replaces", "support"})
_LEVELS = {str(level): level for level in CONFIDENCES if level != "none"}


class _Vote(NamedTuple):
    """One of no weight is a remark: an amendment, or a word on where a code came from."""

    rule: CodingRule
    weight: float
    row: _Row


class Ballot:
    """A rule votes once for a code: of several rows, the heaviest counts."""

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
            if isinstance(result, ox.QueryTriples):
                sheet.add_triples(result)
            elif isinstance(result, ox.QuerySolutions):
                self._apply(rule, _rows(rule, result))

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
            for vote in _telling(self._votes.get((heading, code), ()))
        ]
        objections = [
            self._reason(code, vote)
            for code, vote in sorted(self._objections.get(heading, {}).items())
            if code not in codes
        ]
        return Coding(label, codes, confidence, tuple(reasons), tuple(objections))

    def _apply(self, rule: CodingRule, rows: list[_Row]) -> None:
        if rule.form is Form.VOTE:
            self._vote(rule, rows)
        elif rule.form is Form.AMENDMENT:
            self._amend(rule, rows)
        else:
            for row in rows:
                self._verdicts[row["heading"]].append(row)

    def _vote(self, rule: CodingRule, rows: Iterable[_Row]) -> None:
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
        """Move the votes for `?replaces` to `?code`, or strike them out if it is unbound."""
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
        cue = vote.row.get("cue", "")
        return -abs(vote.weight), self._sheet.cues.get(cue) or Mention(cue)

    def _reason(self, code: str, vote: _Vote) -> Reason:
        cues = self._sheet.cues
        values: list[tuple[str, str]] = []
        behind: list[str] = []
        for name, value in vote.row.items():
            if name not in _STEERING:
                cue = cues.get(value) or Mention(value)
                values.append((name, cue.text))
                behind += cue.concepts
        if "support" in vote.row:
            named = sorted({cues[node] for node in vote.row["support"].split() if node in cues})
            texts = [cue.text for cue in named[:NAMES_PER_REASON]]
            values.append(("support", " / ".join(texts + ["…"] * (len(named) > len(texts)))))
            behind += [iri for cue in named for iri in cue.concepts]
        return Reason(code, vote.rule, tuple(values), tuple(behind[:SUPPORT_PER_REASON]))


def _telling(votes: Sequence[_Vote]) -> list[_Vote]:
    """The heaviest vote, the next that cite the Mémento, one that does not, and every remark."""
    if len(votes) == 1:
        return list(votes)
    by_rule = {vote.rule: vote for vote in sorted(votes, key=lambda vote: vote.weight)}
    ranked = sorted(by_rule.values(), key=lambda v: (-v.weight, v.rule.stage, v.rule.name))
    weighed = [vote for vote in ranked if vote.weight > 0]
    others = [vote for vote in weighed[1:] if vote.rule.section]
    if weighed and weighed[0].rule.section:
        others += [vote for vote in weighed if not vote.rule.section][:1]
    remarks = [vote for vote in ranked if not vote.weight and vote.rule.whys]
    told = weighed[:1] + others[: REASONS_PER_CODE - 1] + remarks
    return sorted(told, key=lambda vote: (vote.rule.stage, vote.rule.name))


def _rows(rule: CodingRule, solutions: ox.QuerySolutions) -> list[_Row]:
    names = [variable.value for variable in solutions.variables]
    required = rule.form.value
    rows = []
    for solution in solutions:
        pairs = zip(names, solution, strict=False)
        row = {name: getattr(term, "value", "") for name, term in pairs if term is not None}
        # An aggregate over nothing gives one row with nothing in it.
        if row.keys() >= required:
            rows.append(row)
    if strangers := {row["code"] for row in rows if "code" in row} - frame_codes():
        raise InputError(f"rule {rule.name}", f"{min(strangers)!r} is not a code of the frame")
    if not all(NODE.fullmatch(row["heading"]) for row in rows):
        raise InputError(f"rule {rule.name}", "?heading must be a heading of the worksheet")
    return rows


def _weight(rule: CodingRule, row: _Row) -> float:
    try:
        weight = float(row["weight"])
    except ValueError:
        weight = math.nan
    if not math.isfinite(weight):
        raise InputError(f"rule {rule.name}", f"?weight is {row['weight']!r}, not a number")
    return round(weight, 1)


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
