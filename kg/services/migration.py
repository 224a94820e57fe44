"""The user's own files: authorities to migrate by, and a list of place subdivisions."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from kg.core.errors import InputError, OnProblem
from kg.formats.inputs import open_inputs
from kg.formats.marc.reader import looks_like_marc, read_marc
from kg.formats.tables.reading import read_column
from kg.store.transient import open_files
from kg.subjects.reform.authorities import Authority, marc_authority
from kg.subjects.reform.lexicon import KEEP, ReformLexicon
from kg.subjects.reform.loaded import read_authorities

_HEADERS = (
    *("subdivision", "subdivision aux lieux", "place subdivision", "point d'accès"),
    *("vedette", "heading", "libellé", "label", "terme", "term"),
)


def read_authority_files(paths: Iterable[Path], on_problem: OnProblem) -> Iterator[Authority]:
    """MARC is read directly, which is many times quicker than through a graph."""
    for path in paths:
        found, has_rdf = [], False
        for source in open_inputs([path]):
            if looks_like_marc(source.head):
                records = read_marc(source.stream, source.name, on_problem)
                found += [authority for record in records if (authority := marc_authority(record))]
            else:
                has_rdf = True
        if has_rdf:
            with open_files([path]) as snapshot:
                found = list(read_authorities(snapshot.graph))
        if not found:
            raise InputError(str(path), "it holds no RAMEAU authority")
        yield from found


def with_place_subdivisions(
    lexicon: ReformLexicon, path: Path, warn: Callable[[str], None]
) -> ReformLexicon:
    """The lexicon, with the terms of a text, CSV or Excel list among those that are turned.

    Lists in circulation mix in forms ("Cartes"), so a term that stays behind the place still does.
    """
    terms = [cell.text for cell in read_column(path.read_bytes(), str(path), headers=_HEADERS)]
    if not terms:
        raise InputError(str(path), "the list is empty")
    kinds = {term: lexicon.kind_of(term) for term in terms}
    staying = [
        term
        for term, kind in kinds.items()
        if kind.follows_place or (lexicon.listed(term) and kind.after_place == KEEP)
    ]
    if staying:
        warn(f"{path}: these stay behind the place, unless --rules says so: {', '.join(staying)}")
    added = (term for term, kind in kinds.items() if not kind.turns and term not in staying)
    return lexicon.extended(dict.fromkeys(added, lexicon.kinds["place-subdivision"]))
