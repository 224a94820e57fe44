"""Whether "place -- subdivision" is turned into "subdivision -- place", and if not, why."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from kg.formats.marc.record import Field
from kg.subjects.headings.terms import LinkLayout, Term, flattened, label_of, layout_of, terms_of
from kg.subjects.reform.lexicon import KEEP, REVIEW, TURN, ReformLexicon, TermKind, key
from kg.subjects.reform.outline import is_no_place, lies_in, outline
from kg.subjects.reform.report import ReformRule


class Plan(NamedTuple):
    """The positions of the terms that move in front of the place.

    `rest` are those that stay behind it, if their order must change.
    """

    topic: range
    other_place: range = range(0)
    rest: tuple[int, ...] = ()

    def behind(self, length: int) -> Sequence[int]:
        """The positions that follow the place, in a string of this length."""
        end = max(self.topic.stop, self.other_place.stop)
        return self.rest or (*range(1, self.topic.start), *range(end, length))


class Ruling(NamedTuple):
    """With `action` "review", `plan` is only a proposal."""

    action: str
    rule: ReformRule
    plan: Plan | None = None


STAYS = Ruling(KEEP, ReformRule.STAYS)


def judge(terms: Sequence[Term], kinds: Sequence[TermKind], lexicon: ReformLexicon) -> Ruling:
    """What becomes of a string whose head is a place."""
    turning = [at for at in range(1, len(terms)) if kinds[at].turns]
    if not turning:
        return _judge_staying(terms, kinds, lexicon)
    topic = range(turning[0], turning[0] + _topic_length(terms, turning[0], lexicon))
    if topic.start > 1:
        return Ruling(REVIEW, ReformRule.NOT_FIRST, Plan(topic))
    end = topic.stop
    while end < len(terms) and kinds[end].is_place:
        end += 1
    other_place = range(topic.stop, end)
    if not all(kind.follows_place for kind in kinds[end:]):
        return Ruling(REVIEW, ReformRule.TWO_TOPICS, _with_following_topics(topic, kinds))
    if other_place and not _is_bilocalised(terms, kinds, other_place):
        return Ruling(REVIEW, ReformRule.OTHER_PLACE, Plan(topic))
    plan = Plan(topic, other_place)
    if is_no_place(terms[0].text, lexicon):
        return Ruling(REVIEW, ReformRule.NOT_A_PLACE, plan)
    if terms[1].code not in ("x", "") or any(terms[at].code not in ("y", "") for at in other_place):
        return Ruling(REVIEW, ReformRule.MISCODED, plan)
    if not is_in_order(kinds[end:]):
        return Ruling(REVIEW, ReformRule.OUT_OF_ORDER, plan._replace(rest=_by_rank(kinds, end)))
    return Ruling(TURN, ReformRule.BILOCALISATION if other_place else ReformRule.TURN, plan)


def is_in_order(kinds: Sequence[TermKind]) -> bool:
    ranks = [kind.rank for kind in kinds if kind.rank]
    return ranks == sorted(ranks)


def _by_rank(kinds: Sequence[TermKind], start: int) -> tuple[int, ...]:
    """A term without a rank, such as "Histoire", keeps its position."""
    positions = range(start, len(kinds))
    ranked = iter(sorted((at for at in positions if kinds[at].rank), key=lambda at: kinds[at].rank))
    return tuple(next(ranked) if kinds[at].rank else at for at in positions)


def _judge_staying(
    terms: Sequence[Term], kinds: Sequence[TermKind], lexicon: ReformLexicon
) -> Ruling:
    for at in range(1, len(terms)):
        if kinds[at].after_place == REVIEW and terms[at].text:
            rule = ReformRule.UNKNOWN if kinds[at] is lexicon.topic else ReformRule.DOUBTFUL
            return Ruling(REVIEW, rule, Plan(range(at, at + 1)))
        if kinds[at] is lexicon.period and "(" in terms[at].text:
            # What follows "1789-1799 (Révolution)" subdivides the event, and stays with it.
            break
    return STAYS


def _topic_length(terms: Sequence[Term], at: int, lexicon: ReformLexicon) -> int:
    """A few place subdivisions, such as "Langues -- Droit", are two terms long."""
    pair = terms[at : at + 2]
    listed = lexicon.listed(label_of(pair)) if len(pair) == 2 and key(pair[1].text) else None
    return 2 if listed and listed.turns and pair[1].code in ("x", "") else 1


def _with_following_topics(topic: range, kinds: Sequence[TermKind]) -> Plan:
    end = topic.stop
    while end < len(kinds) and not (kinds[end].follows_place or kinds[end].is_place):
        end += 1
    return Plan(range(topic.start, end))


def _is_bilocalised(terms: Sequence[Term], kinds: Sequence[TermKind], other_place: range) -> bool:
    """One other place, perhaps named in two steps, after a subdivision that relates two."""
    return (
        kinds[1].relates_places
        and not lies_in(terms[other_place.start].text, terms[0].text)
        and all(kinds[at] is kinds[0] for at in other_place)
    )


def turned_terms(terms: Sequence[Term], plan: Plan) -> list[Term]:
    return [terms[at] for at in (*plan.topic, *plan.other_place, 0, *plan.behind(len(terms)))]


@lru_cache(maxsize=5_000)
def judge_field(field: Field, lexicon: ReformLexicon, tag: str = "607") -> Ruling:
    """The same for a MARC field that stands for a 606 or 607. It may be too untidy to turn."""
    terms = terms_of(field)
    flat = flattened(terms)
    kinds = outline(flat, tag, lexicon)
    if not kinds or not kinds[0].is_place:
        return Ruling(REVIEW, ReformRule.WRONG_TAG) if kinds and tag == "607" else STAYS
    verdict = judge(flat, kinds, lexicon)
    if tag != "607":
        is_unturned = any(kind.turns for kind in kinds)
        return Ruling(REVIEW, ReformRule.MISCODED, verdict.plan) if is_unturned else STAYS
    if verdict.action == TURN and not _is_tidy(field, terms, flat):
        return Ruling(REVIEW, ReformRule.MISCODED, verdict.plan)
    if verdict.action == TURN and layout_of(field) is LinkLayout.UNCLEAR:
        return Ruling(REVIEW, ReformRule.UNCLEAR_LINKS, verdict.plan)
    return verdict


def _is_tidy(field: Field, terms: Sequence[Term], flat: Sequence[Term]) -> bool:
    """One `$a` first, no empty term, no separator after one, and no foreign subfield."""
    letters = [code for code, _ in field.subfields if code.isalpha()]
    return (
        len(letters) == len(terms)
        and letters[0] == "a"
        and list(terms) == flat
        and all(term.text and term.text[-1] not in ",;:/" for term in terms)
    )
