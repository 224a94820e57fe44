"""What the loaded authorities add to the lists."""

from collections.abc import Iterable
from dataclasses import dataclass

from kg.subjects.headings.terms import label_of
from kg.subjects.reform.authorities import Authority
from kg.subjects.reform.lexicon import REVIEW, ReformLexicon, TermKind, key


@dataclass(frozen=True, slots=True)
class Learnt:
    """`places` are the keys of the place names among the authorities."""

    lexicon: ReformLexicon
    places: frozenset[str]


def learn(lexicon: ReformLexicon, authorities: Iterable[Authority]) -> Learnt:
    """Only a term that the lists leave undecided is given a kind."""
    living = [one for one in authorities if one.terms and not one.is_deleted]
    places = frozenset(key(one.terms[0].text) for one in living if "607" in one.field_tags)
    terms: dict[str, TermKind] = {}
    for authority in living:
        if authority.tag and "606" not in authority.field_tags:
            continue
        if len(authority.terms) == 1:
            if kind := _kind_in_notes(authority, lexicon):
                terms[authority.label] = kind
        elif authority.variants and _was_turned(authority, lexicon, places):
            terms.setdefault(authority.terms[0].text, lexicon.kinds["leading-topic"])
    return Learnt(lexicon.extended(terms), places)


def _kind_in_notes(authority: Authority, lexicon: ReformLexicon) -> TermKind | None:
    """As in "Cette subdivision s'applique aux lieux". A form that does is still a form."""
    if not authority.notes or lexicon.kind_of(authority.label) is not lexicon.topic:
        return None
    patterns = lexicon.note_patterns.items()
    kinds = [kind for kind, pattern in patterns if any(map(pattern.search, authority.notes))]
    if kinds and authority.tag == "280":
        return lexicon.form
    return min(kinds, key=lambda kind: kind.turns, default=None)


def _was_turned(authority: Authority, lexicon: ReformLexicon, places: frozenset[str]) -> bool:
    """As "Ethnologie -- Australie" was, which has "Australie -- Ethnologie" for a variant."""
    topic, place, *rest = authority.terms
    return (
        authority.tag != "280"
        and key(label_of([place, topic, *rest])) in map(key, authority.variants)
        and (place.code == "y" or key(place.text) in places or lexicon.kind_of(place.text).is_place)
        and lexicon.kind_of(topic.text).after_place == REVIEW
    )
