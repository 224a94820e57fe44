"""Which of the given authorities the migrated records use."""

from collections.abc import Iterator, Sequence

from kg.subjects.headings.terms import SUBJECT_TAGS, Term, label_of, linked_run, terms_of
from kg.subjects.reform.authorities import Authority
from kg.subjects.reform.editing import Context, Draft
from kg.subjects.reform.lexicon import TURN, key
from kg.subjects.reform.outline import outline
from kg.subjects.reform.turning import judge, turned_terms


class AuthorityUsage:
    """Its size is that of the authorities, however many records there are."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._used: set[Authority] = set()
        self._unturned = dict(self._by_turned_label())

    def _by_turned_label(self) -> Iterator[tuple[str, Authority]]:
        """An authority that is not turned yet serves turned fields, unless a turned twin does."""
        authorities, lexicon = self._context.authorities, self._context.lexicon
        for authority in authorities:
            if "607" in authority.field_tags and len(authority.terms) > 1:
                kinds = outline(authority.terms, "607", lexicon)
                verdict = judge(authority.terms, kinds, lexicon)
                if verdict.action == TURN and verdict.plan:
                    label = label_of(turned_terms(authority.terms, verdict.plan))
                    if not authorities.labelled(label):
                        yield key(label), authority

    def count(self, draft: Draft) -> None:
        for field in draft.get(*SUBJECT_TAGS):
            terms = terms_of(field)
            for at in range(len(terms)):
                run = linked_run(terms, at)
                if cited := self._context.authorities.cited(run, draft.record):
                    self._used.add(cited)
                else:
                    self._count_labels(run)

    def _count_labels(self, terms: Sequence[Term]) -> None:
        for end in range(1, len(terms) + 1):
            label = label_of(terms[:end])
            self._used.update(self._context.authorities.labelled(label))
            if unturned := self._unturned.get(key(label)):
                self._used.add(unturned)

    def unused(self) -> list[Authority]:
        """Places, topics and forms only: a name may be in use as an author."""
        return [
            authority
            for authority in self._context.authorities
            if authority not in self._used
            and authority.terms
            and (not authority.tag or not {"606", "607"}.isdisjoint(authority.field_tags))
        ]
