"""The home page, the search results and the A–Z index."""

from dataclasses import dataclass
from itertools import groupby
from string import ascii_uppercase

from fastapi import APIRouter, Response

from kg.services.concepts.codes import domains
from kg.services.search import finder, listing
from kg.services.validation.engine import default_report
from kg.store.index.entries import ConceptKind, IndexEntry, Scope
from kg.web.pages.paging import Pager
from kg.web.pages.visit import CurrentVisit, Visit
from kg.web.parameters import MAX_TEXT

router = APIRouter()

RESULTS_A_PAGE = 50
MAX_RESULTS = 2_000
_LETTERS = ("0-9", *ascii_uppercase)


@dataclass(frozen=True, slots=True)
class Index:
    """A page of headings, and how many each letter has."""

    headings: list[IndexEntry]
    pager: Pager
    letter: str | None
    letters: dict[str, int]


@router.get("/")
def home(visit: CurrentVisit) -> Response:
    frame = domains(visit.snapshot, lang=visit.lang)
    return visit.page(
        "home.html",
        totals=listing.totals(visit.snapshot),
        report=visit.snapshot.ready(default_report),
        classes=[list(alike) for _, alike in groupby(frame, lambda domain: domain.code[:1])],
        largest=max((domain.count for domain in frame), default=0),
    )


@router.get("/search")
def search(visit: CurrentVisit) -> Response:
    frame = domains(visit.snapshot, lang=visit.lang)
    vocabularies = listing.vocabularies(visit.snapshot)
    scope = Scope(
        domains=tuple(each.code for each in frame if each.code == visit.text("domain")),
        kinds=(visit.kind,) if visit.kind else (),
        vocabularies=tuple(name for name in vocabularies if name == visit.text("vocabulary")),
    )
    text, offset = visit.text("q")[:MAX_TEXT], min(visit.offset, MAX_RESULTS - RESULTS_A_PAGE)
    found = finder.search(
        visit.snapshot, text, scope=scope, lang=visit.lang, limit=RESULTS_A_PAGE, offset=offset
    )
    return visit.page(
        "search.html",
        text=text,
        found=found,
        offset=offset,
        size=RESULTS_A_PAGE,
        is_last=offset + RESULTS_A_PAGE >= MAX_RESULTS,
        is_filtered=scope != Scope(),
        frame=frame,
        kinds=[*listing.totals(visit.snapshot).kinds, ConceptKind.DOMAIN, ConceptKind.NOTATION],
        vocabularies=vocabularies,
    )


@router.get("/index")
def alphabetical_index(visit: CurrentVisit) -> Response:
    frame = domains(visit.snapshot, lang=visit.lang)
    domain = next((each.code for each in frame if each.code == visit.text("domain")), None)
    return visit.page(
        "index.html",
        index=read_index(visit, domain, by_letter=True),
        frame=frame,
        kinds=list(listing.totals(visit.snapshot).kinds),
    )


def read_index(visit: Visit, domain: str | None, *, by_letter: bool) -> Index:
    """A page of the index. With no letter chosen, `by_letter` shows the first instead of all."""
    counts = listing.letters(visit.snapshot, domain=domain, kind=visit.kind)
    letter: str | None = visit.text("letter").upper()
    if letter not in counts:
        letter = min(counts, key=lambda each: not each.isalpha()) if by_letter and counts else None
    pager = Pager.within(counts[letter] if letter else sum(counts.values()), visit.offset)
    page = listing.headings(
        visit.snapshot,
        letter=letter,
        domain=domain,
        kind=visit.kind,
        lang=visit.lang,
        limit=pager.size,
        offset=pager.offset,
    )
    return Index(page.items, pager, letter, dict.fromkeys(_LETTERS, 0) | counts)
