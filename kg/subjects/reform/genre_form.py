"""Moving form subdivisions to field 608."""

from collections.abc import Sequence
from dataclasses import replace

from kg.formats.marc.record import Field, Subfield
from kg.subjects.headings.links import LinkLayout
from kg.subjects.headings.terms import Term, layout_of, terms_of
from kg.subjects.reform.editing import Context, Draft
from kg.subjects.reform.lexicon import TermKind
from kg.subjects.reform.outline import FieldVocabulary, outline, vocabulary_of
from kg.subjects.reform.report import ReformRule
from kg.subjects.reform.strings import string_key


def move_forms(draft: Draft, field: Field, context: Context) -> Field:
    """The field without its forms, which the record now has once each in 608."""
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
    """The forms end the string, and none is the subject of the next."""
    return (
        bool(terms[0].text)
        and len(forms) == len(terms) - forms[0]
        and all(terms[at].code in "xj" and "--" not in terms[at].text for at in forms)
        and not any(kinds[at].lists_documents for at in forms[1:])
    )


def _is_in_linked_heading(draft: Draft, terms: Sequence[Term], form: int, context: Context) -> bool:
    """A link before the form may stand for a heading that includes it."""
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
    """Of equal links, the one nearest to the form is its own."""
    nearest = sorted(range(len(field.subfields)), key=lambda at: abs(at - form.at))
    positions: list[int] = []
    for link in form.links:
        equal = (at for at in nearest if field.subfields[at] == link and at not in positions)
        positions.append(next(equal))
    return positions


def _genre(field: Field, form: Term, layout: LinkLayout) -> Field:
    name = Subfield("a", field.subfields[form.at].value)
    sources = [subfield for subfield in field.subfields if subfield.code == "2"]
    linked = (name, *form.links) if layout is LinkLayout.AFTER else (*form.links, name)
    return Field("608", subfields=(*linked, *sources[:1]))


def _is_same(genre: Field, other: Field, context: Context) -> bool:
    """A "Romans" of another vocabulary does not stand for RAMEAU's."""
    is_rameau = vocabulary_of(other, context.lexicon) is FieldVocabulary.RAMEAU
    return is_rameau and string_key(genre) == string_key(other)
