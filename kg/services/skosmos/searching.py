"""Skosmos's search: the whole label must fit a pattern in which `*` stands for anything."""

import re
from collections.abc import Callable

from pydantic import BaseModel, Field

from kg.core import knowledge
from kg.core.identifiers import as_iri
from kg.core.namespaces import SKOS
from kg.core.snapshot import Snapshot
from kg.core.translation import primary_language
from kg.services.concepts import hierarchy
from kg.services.concepts.view import RELATIONS
from kg.services.search.finder import Finder, Matches
from kg.services.skosmos import messages
from kg.services.skosmos.concepts import links
from kg.store.index.entries import Hit, NameRole, Scope
from kg.store.index.keys import search_key, words_of

MAX_HITS = 1_000
_CONCEPT = {"skos:Concept", SKOS.Concept.value}
_MATCHED = {
    NameRole.PREFERRED: "matchedPrefLabel",
    NameRole.VARIANT: "altLabel",
    NameRole.HIDDEN: "hiddenLabel",
}


class Search(BaseModel, str_max_length=1_000):
    """Clients send the parameters that they do not use as empty strings."""

    query: str = Field(description="A label; `*` is a wildcard.", examples=["musi*"])
    lang: str = Field("", description="The language of the labels to match.")
    labellang: str = Field("", description="The language of the labels to return.")
    vocab: str = Field("", description="Vocabularies, separated by spaces.")
    type: str = ""
    parent: str = Field("", description="Only what is under this concept, at any depth.")
    group: str = Field("", description="Only the members of this collection.")
    fields: str = Field("", description="Any of `broader narrower related`, to add to each hit.")
    maxhits: int = Field(100, ge=0)
    offset: int = Field(0, ge=0, le=100_000)
    unique: bool = False


def search(snapshot: Snapshot, asked: Search) -> list[messages.Found]:
    if asked.type.strip() and _CONCEPT.isdisjoint(asked.type.split()):
        return []
    lang = primary_language(asked.lang)
    shown = primary_language(asked.labellang) or lang or "fr"
    finder = Finder(snapshot, Scope(vocabularies=tuple(asked.vocab.split()), lang=lang), shown)
    found = _fitting(finder, asked.query)
    if asked.parent:
        found = _among(found, hierarchy.descendants(snapshot, asked.parent))
    if asked.group:
        group = as_iri(asked.group)
        rows = snapshot.graph.rows(knowledge.query("api/members"), group=group) if group else ()
        found = _among(found, {row[0] for row in rows})
    limit = min(asked.maxhits or MAX_HITS, MAX_HITS)
    hits = finder.take(found, limit, offset=asked.offset, unique=asked.unique)
    relations = [name for name in RELATIONS if name in asked.fields.split()]
    return [
        _written(hit, shown).model_copy(
            update={name: links(snapshot, hit.id, name, shown) for name in relations}
        )
        for hit in hits
    ]


def lookup(snapshot: Snapshot, vocabulary: str, label: str, lang: str) -> list[messages.Found]:
    """Only the best matches. Preferred labels beat variants, and accents as typed beat others."""
    finder = Finder(snapshot, Scope(vocabularies=(vocabulary,), lang=lang), lang or "fr")
    hits = finder.take(finder.equal(label), MAX_HITS, unique=False)
    spellings: list[Callable[[str], str]] = [str, str.casefold]
    tests = [(role, spelt) for role in _MATCHED for spelt in spellings]
    for role, spelt in [*tests, *((role, search_key) for role in _MATCHED)]:
        named = (hit for hit in hits if hit.matched.role is role)
        if best := {hit.id: hit for hit in named if spelt(hit.matched.text) == spelt(label)}:
            return [_written(hit, lang or "fr") for hit in best.values()]
    return []


def _fitting(finder: Finder, pattern: str) -> Matches:
    if "*" not in pattern:
        yield from finder.equal(pattern)
        yield from finder.reordered(pattern)
        return
    # Only words are kept, so nothing but the stars is special to GLOB.
    pieces = [" ".join(words_of(search_key(piece))) for piece in pattern.split("*")]
    if any(pieces) or not pattern.strip("* "):
        yield from finder.starting(pieces[0], glob="*".join(pieces))


def _among(found: Matches, iris: set[str]) -> Matches:
    if iris:
        yield from ((row, match) for row, match in found if row[0] in iris)


def _written(hit: Hit, lang: str) -> messages.Found:
    found = messages.Found(
        uri=hit.id,
        prefLabel=hit.label,
        localname=re.split("[/#]", hit.id)[-1],
        lang=hit.matched.lang or lang,
        vocab=hit.vocabulary,
        notation=hit.notation or None,
    )
    if hit.matched.role in _MATCHED and hit.matched.text != hit.label:
        setattr(found, _MATCHED[hit.matched.role], hit.matched.text)
    return found
