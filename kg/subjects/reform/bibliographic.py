"""Migrates the subject fields of a bibliographic record, and can move their forms to field 608."""

from collections.abc import Sequence
from dataclasses import replace

from kg.formats.marc.record import Field, Subfield
from kg.subjects.headings.terms import SUBJECT_TAGS, LinkLayout, Term, layout_of, terms_of
from kg.subjects.reform.editing import Context, Draft
from kg.subjects.reform.lexicon import KEEP, REVIEW, TermKind, key
from kg.subjects.reform.outline import FieldVocabulary, outline, vocabulary_of
from kg.subjects.reform.report import ReformRule
from kg.subjects.reform.strings import migrate_string, string_key
from kg.subjects.reform.turning import judge_field, proposal


def migrate_bibliographic(draft: Draft, context: Context) -> list[str]:
    """Edit the draft, and list the action taken on each RAMEAU 607 that has a `$x`."""
    outcomes, changed = [], []
    for field in draft.record.get(*(SUBJECT_TAGS if context.authorities else ("606", "607"))):
        vocabulary = _vocabulary(field, context)
        if vocabulary is FieldVocabulary.OTHER:
            continue
        if vocabulary is FieldVocabulary.RAMEAU:
            new, action = migrate_string(draft, field, context)
        elif (ruling := judge_field(field, context.lexicon, field.tag)).action == KEEP:
            new, action = field, KEEP
        else:
            new, action = field, REVIEW
            draft.review(field, ReformRule.TWO_VOCABULARIES, proposal(field, ruling))
        if new is not field:
            changed.append(new)
        if field.tag == "607" and field.values("x"):
            outcomes.append(action)
    if context.options.genre_form:
        changed += _move_all_forms(draft, context)
    if changed:
        _review_duplicates(draft, changed, context)
    return outcomes


def _vocabulary(field: Field, context: Context) -> FieldVocabulary:
    return vocabulary_of(field, context.lexicon, marked_only=context.options.marked_only)


def _move_all_forms(draft: Draft, context: Context) -> list[Field]:
    """Return the fields that lost their forms. A field that awaits review is left whole."""
    shortened = []
    for field in draft.get(*SUBJECT_TAGS):
        is_open = field.tag != "608" and not draft.is_under_review(field)
        if is_open and _vocabulary(field, context) is FieldVocabulary.RAMEAU:
            new = _move_forms(draft, field, context)
            if new is not field:
                shortened.append(new)
    return shortened


def _review_duplicates(draft: Draft, changed: list[Field], context: Context) -> None:
    """Flag a changed field that repeats another. Their links may differ, so both are kept."""
    fields = draft.get(*{field.tag for field in changed})
    if len({key(field.first("a")) for field in fields}) == len(fields):
        return
    new, seen = set(map(string_key, changed)), set()
    for field in fields:
        string = string_key(field)
        if string in new and _vocabulary(field, context) is FieldVocabulary.RAMEAU:
            if (field.tag, string) in seen:
                draft.review(field, ReformRule.DUPLICATE)
            seen.add((field.tag, string))


def _move_forms(draft: Draft, field: Field, context: Context) -> Field:
    """Return the field without its form subdivisions, and give each of them one field 608."""
    terms = terms_of(field)
    kinds = outline(terms, field.tag, context.lexicon)
    forms = [at for at in range(1, len(terms)) if kinds[at].is_form and terms[at].text]
    if not forms:
        return field
    layout = layout_of(field)
    shortened = _without(field, [terms[at] for at in forms])
    genres = [_genre(field, terms[at], layout) for at in forms]
    if layout is LinkLayout.UNCLEAR:
        draft.review(field, ReformRule.UNCLEAR_LINKS, shortened, *genres)
        return field
    if not _is_clear(terms, kinds, forms) or _is_in_linked_heading(draft, terms, forms[0], context):
        draft.review(field, ReformRule.UNCLEAR_FORM, shortened, *genres)
        return field
    draft.replace(field, shortened, ReformRule.GENRE_FORM)
    for genre in genres:
        if not any(_is_same(genre, other, context) for other in draft.get("608")):
            draft.add(genre, ReformRule.GENRE_FORM)
    return shortened


def _is_clear(terms: Sequence[Term], kinds: Sequence[TermKind], forms: Sequence[int]) -> bool:
    """Whether the forms all come last, and none is the subject of the form after it."""
    return (
        bool(terms[0].text)
        and len(forms) == len(terms) - forms[0]
        and all(terms[at].code in "xj" and "--" not in terms[at].text for at in forms)
        and not any(kinds[at].lists_documents for at in forms[1:])
    )


def _is_in_linked_heading(draft: Draft, terms: Sequence[Term], form: int, context: Context) -> bool:
    """Whether a link before the form may stand for a longer heading that includes the form."""
    linked = [at for at in range(form + 1) if terms[at].links]
    if not linked or linked[-1] == form:
        return False
    run = terms[linked[-1] :]
    cited = context.authorities.cited(run, draft.record)
    return cited is None or not 0 < cited.covers(run) <= form - linked[-1]


def _without(field: Field, forms: Sequence[Term]) -> Field:
    gone = {at for form in forms for at in (form.at, *_link_positions(field, form))}
    kept = (subfield for at, subfield in enumerate(field.subfields) if at not in gone)
    return replace(field, subfields=tuple(kept))


def _link_positions(field: Field, form: Term) -> list[int]:
    """Where the form's links are in the field. Of two equal links, the nearer is the form's."""
    nearest = sorted(range(len(field.subfields)), key=lambda at: abs(at - form.at))
    positions: list[int] = []
    for link in form.links:
        equal = (at for at in nearest if field.subfields[at] == link and at not in positions)
        positions.append(next(equal))
    return positions


def _genre(field: Field, form: Term, layout: LinkLayout) -> Field:
    name = Subfield("a", field.subfields[form.at].value)
    vocabularies = [subfield for subfield in field.subfields if subfield.code == "2"]
    linked = (name, *form.links) if layout is LinkLayout.AFTER else (*form.links, name)
    return Field("608", subfields=(*linked, *vocabularies[:1]))


def _is_same(genre: Field, other: Field, context: Context) -> bool:
    """Whether `other` says what `genre` does. The same word in another vocabulary does not."""
    is_rameau = vocabulary_of(other, context.lexicon) is FieldVocabulary.RAMEAU
    return is_rameau and string_key(genre) == string_key(other)
