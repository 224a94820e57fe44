"""The migration of one subject string: a bibliographic 6XX, or an authority's 5XX link."""

from collections.abc import Sequence
from functools import lru_cache

from kg.formats.marc.record import Field
from kg.subjects.headings.marc import plain
from kg.subjects.headings.terms import LinkLayout, Term, label_of, layout_of, linked_run, terms_of
from kg.subjects.reform.authorities import Authority
from kg.subjects.reform.editing import Context, Draft
from kg.subjects.reform.lexicon import KEEP, REVIEW, TURN, ReformLexicon, key
from kg.subjects.reform.outline import outline
from kg.subjects.reform.relinking import FIELD_OF_LINK, relinked
from kg.subjects.reform.reordering import proposal, turned_field
from kg.subjects.reform.report import ReformRule
from kg.subjects.reform.turning import Ruling, is_in_order, judge_field

_DOUBTFUL_HEAD = {ReformRule.WRONG_TAG, ReformRule.NOT_A_PLACE}
_SETTLED_BY_AUTHORITY = {
    ReformRule.UNKNOWN,
    ReformRule.DOUBTFUL,
    ReformRule.TWO_TOPICS,
    *_DOUBTFUL_HEAD,
}


def migrate_string(draft: Draft, field: Field, context: Context) -> tuple[Field, str]:
    """The field as it now stands, and whether it was turned, kept or left for review."""
    if context.authorities.may_cite_gone(field):
        merged = _follow_merges(draft, field, context)
        if merged is None:
            return field, REVIEW
        field = merged
    tag = FIELD_OF_LINK.get(field.tag, field.tag)
    if tag != "607" and not (tag == "606" and _may_start_with_place(field, context)):
        return field, KEEP
    verdict = judge_field(field, context.lexicon, tag)
    terms = terms_of(field)
    is_linked = bool(terms and terms[0].links)
    cited = context.authorities.cited(linked_run(terms, 0), draft.record) if is_linked else None
    # A 606 that cites a place needs no such care: its authority is stale, and the field is right.
    if tag == "607" and cited and (settled := _follow_type(draft, field, verdict, cited, context)):
        return settled
    if verdict.action == TURN and context.authorities and _is_other_than_place(terms, context):
        verdict = Ruling(REVIEW, ReformRule.NOT_A_PLACE, verdict.plan)
    if verdict.action == TURN and _is_one_place(cited) and layout_of(field) is LinkLayout.AT_END:
        # Left at the end, the place's link would pass for that of the new head.
        verdict = Ruling(REVIEW, ReformRule.UNCLEAR_LINKS, verdict.plan)
    if verdict.action == REVIEW:
        draft.review(field, verdict.rule, proposal(field, verdict))
    elif verdict.action == TURN:
        field = _turn(draft, field, verdict, cited, context)
    return field, verdict.action


def string_key(field: Field) -> str:
    return key(label_of(terms_of(field)))


def _may_start_with_place(field: Field, context: Context) -> bool:
    """A quick look that clears nearly every 606."""
    head = field.first("a")
    if not head or "--" in head or field.subfields[0].code in "jxyz":
        return True
    return _is_listed_place(head, context.lexicon)


@lru_cache(maxsize=20_000)
def _is_listed_place(head: str, lexicon: ReformLexicon) -> bool:
    return lexicon.listed(plain(head)) is lexicon.place


def _is_other_than_place(terms: Sequence[Term], context: Context) -> bool:
    """Whether the authorities have the head's name, and never for a place."""
    head = terms[0].text
    types = [namesake.field_tags for namesake in context.authorities.labelled(head)]
    if not types or context.lexicon.kind_of(head).is_place:
        return False
    return all(tags and "607" not in tags for tags in types)


def _is_one_place(cited: Authority | None) -> bool:
    return bool(cited and len(cited.terms) == 1 and "607" in cited.field_tags)


def _turn(
    draft: Draft, field: Field, verdict: Ruling, cited: Authority | None, context: Context
) -> Field:
    assert verdict.plan
    is_own = _is_one_place(cited)
    turned = turned_field(field, verdict.plan, place_has_link=is_own)
    draft.replace(field, turned, verdict.rule)
    if context.options.mirror and verdict.plan.other_place and field.tag == "607":
        mirror = turned_field(field, verdict.plan, place_has_link=is_own, mirrored=True)
        if string_key(mirror) not in _strings_to_come(draft, context):
            draft.add(mirror, ReformRule.MIRROR, after=turned)
    return turned


def _strings_to_come(draft: Draft, context: Context) -> set[str]:
    """Records often hold both directions of a relation, and then need no mirror."""
    strings = set(map(string_key, draft.get("606")))
    for field in draft.get("607"):
        verdict = judge_field(field, context.lexicon)
        if verdict.action == TURN:
            strings.add(string_key(proposal(field, verdict)))
    return strings


def _follow_merges(draft: Draft, field: Field, context: Context) -> Field | None:
    """None if a link cannot be followed: the whole field is then left as it is."""
    merged, authorities = field, context.authorities
    # From the end, because a successor may have more terms than the heading that it replaces.
    for at in reversed(range(len(terms_of(field)))):
        old = authorities.cited(linked_run(terms_of(merged), at), draft.record)
        if old is None or not authorities.is_gone(old):
            continue
        new = authorities.successor(old)
        if new is None:
            draft.review(field, ReformRule.DELETED)
            return None
        following = None if _cites_itself(draft, field, new) else relinked(merged, at, old, new)
        if following is None:
            draft.review(field, ReformRule.UNCLEAR_MERGE, new.as_field)
            return None
        merged = following
    if merged != field:
        draft.replace(field, merged, ReformRule.MERGE)
        return merged
    return field


def _cites_itself(draft: Draft, field: Field, successor: Authority) -> bool:
    """A record that cited the one it absorbed would."""
    headings = draft.get("215", "250", "280") if field.tag in FIELD_OF_LINK else []
    return key(successor.label) in map(string_key, headings)


def _follow_type(
    draft: Draft, field: Field, verdict: Ruling, cited: Authority, context: Context
) -> tuple[Field, str] | None:
    """What the authority of a place's head settles, when it is no place."""
    if not cited.field_tags or "607" in cited.field_tags:
        return None
    if verdict.action == TURN and len(cited.terms) > 1 and "606" in cited.field_tags:
        return None  # The authority has been turned too.
    current = relinked(field, 0, cited, cited)
    is_whole = cited.covers(terms_of(field)) > 1 or verdict.rule is ReformRule.WRONG_TAG
    is_settled = verdict.rule in _SETTLED_BY_AUTHORITY or verdict.action == TURN
    if current and is_whole and is_settled and _ends_well(current, cited, context):
        draft.replace(field, current, ReformRule.RETAG)
        return current, TURN
    if verdict.action == REVIEW and verdict.rule not in _DOUBTFUL_HEAD:
        return None
    draft.review(field, ReformRule.WRONG_TAG, current)
    return field, REVIEW


def _ends_well(field: Field, head: Authority, context: Context) -> bool:
    """Whether what follows the authority's own terms is in order behind them."""
    kinds = outline(terms_of(field), "606", context.lexicon)[len(head.terms) :]
    takes_place = len(head.terms) == 1
    may_follow = (kind.follows_place or (kind.is_place and takes_place) for kind in kinds)
    return all(may_follow) and is_in_order(kinds)
