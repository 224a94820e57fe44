"""The migration of a bibliographic record."""

from kg.formats.marc.record import Field
from kg.subjects.headings.terms import SUBJECT_TAGS
from kg.subjects.reform.editing import Context, Draft
from kg.subjects.reform.genre_form import move_forms
from kg.subjects.reform.lexicon import KEEP, REVIEW, key
from kg.subjects.reform.outline import FieldVocabulary, vocabulary_of
from kg.subjects.reform.reordering import proposal
from kg.subjects.reform.report import ReformRule
from kg.subjects.reform.strings import migrate_string, string_key
from kg.subjects.reform.turning import judge_field


def migrate_bibliographic(draft: Draft, context: Context) -> list[str]:
    """Gives what became of each RAMEAU 607 that has a `$x`."""
    outcomes, changed = [], []
    for field in draft.record.get(*(SUBJECT_TAGS if context.authorities else ("606", "607"))):
        source = _source(field, context)
        if source is FieldVocabulary.OTHER:
            continue
        if source is FieldVocabulary.SEVERAL:
            new, action = field, _review_vocabularies(draft, field, context)
        else:
            new, action = migrate_string(draft, field, context)
        if new is not field:
            changed.append(new)
        if field.tag == "607" and field.values("x"):
            outcomes.append(action)
    if context.options.genre_form:
        changed += _move_all_forms(draft, context)
    if changed:
        _review_duplicates(draft, changed, context)
    return outcomes


def _source(field: Field, context: Context) -> FieldVocabulary:
    return vocabulary_of(field, context.lexicon, marked_only=context.options.marked_only)


def _review_vocabularies(draft: Draft, field: Field, context: Context) -> str:
    verdict = judge_field(field, context.lexicon, field.tag)
    if verdict.action == KEEP:
        return KEEP
    draft.review(field, ReformRule.TWO_VOCABULARIES, proposal(field, verdict))
    return REVIEW


def _move_all_forms(draft: Draft, context: Context) -> list[Field]:
    """Gives the fields that were shortened. One that waits for review keeps its forms."""
    shortened = []
    for field in draft.get(*SUBJECT_TAGS):
        is_open = field.tag != "608" and not draft.is_under_review(field)
        if is_open and _source(field, context) is FieldVocabulary.RAMEAU:
            new = move_forms(draft, field, context)
            if new is not field:
                shortened.append(new)
    return shortened


def _review_duplicates(draft: Draft, changed: list[Field], context: Context) -> None:
    """Two such fields may differ in their links, so neither is removed."""
    fields = draft.get(*{field.tag for field in changed})
    if len({key(field.first("a")) for field in fields}) == len(fields):
        return
    new, seen = set(map(string_key, changed)), set()
    for field in fields:
        string = string_key(field)
        if string in new and _source(field, context) is FieldVocabulary.RAMEAU:
            if (field.tag, string) in seen:
                draft.review(field, ReformRule.DUPLICATE)
            seen.add((field.tag, string))
