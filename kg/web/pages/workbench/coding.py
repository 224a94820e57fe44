"""Domain codes for a typed heading, or for a list."""

import csv
import io

from fastapi import APIRouter, Response

from kg.core.errors import InputError
from kg.formats.tables.reading import collecting_skipped
from kg.formats.tables.writing import write_csv
from kg.services.concepts.codes import domains
from kg.services.search.listing import entries
from kg.subjects.domains.coder import Coder
from kg.subjects.domains.coding import Coding
from kg.subjects.domains.lists import TypedHeading, listed_headings, typed_heading
from kg.web.pages.visit import CurrentVisit, FormError, Visit, attachment

router = APIRouter()

MAX_HEADINGS = 2_000
_TEMPLATE = "workbench/code.html"


@router.api_route("/workbench/code", methods=["GET", "POST"])
def code_headings(visit: CurrentVisit) -> Response:
    try:
        with collecting_skipped() as skipped:
            requests = _requests(visit)
        codings = list(visit.snapshot.cached(Coder).code_all(requests)) if requests else []
    except (InputError, FormError) as problem:
        return visit.refusal(_TEMPLATE, problem, codings=[], most=MAX_HEADINGS)
    if codings and visit.text("download"):
        return _spreadsheet(codings, visit)
    is_single = bool(visit.text("heading"))
    cited = {iri for each in codings if is_single for why in each.reasons for iri in why.support}
    return visit.page(
        _TEMPLATE,
        codings=codings,
        skipped=skipped,
        is_single=is_single,
        coded_list=_as_list(requests),
        frame={domain.code: domain for domain in domains(visit.snapshot, lang=visit.lang)},
        supports=entries(visit.snapshot, cited, lang=visit.lang),
        most=MAX_HEADINGS,
    )


def _requests(visit: Visit) -> list[TypedHeading]:
    if heading := visit.text("heading"):
        broader = tuple(filter(None, map(str.strip, visit.text("broader").split("|"))))
        return [typed_heading(heading)._replace(broader=broader)]
    if upload := visit.upload("file"):
        requests = listed_headings(upload.file.read(), upload.filename or "")
    else:
        requests = listed_headings(visit.text("list").encode(), "")
    if len(requests) > MAX_HEADINGS:
        raise FormError(visit.say("workbench.too_many", found=len(requests), most=MAX_HEADINGS))
    if not requests and visit.request.method == "POST":
        raise FormError(visit.say("code.empty"))
    return requests


def _as_list(requests: list[TypedHeading]) -> str:
    """What the download button sends back, since an uploaded file is not kept."""
    out = io.StringIO()
    rows = [(request.heading, "|".join(request.broader)) for request in requests]
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows([("heading", "broader"), *rows])
    return out.getvalue()


def _spreadsheet(codings: list[Coding], visit: Visit) -> Response:
    header = [
        visit.say(f"code.column.{name}") for name in ("heading", "codes", "confidence", "why")
    ]
    rows = (
        (
            coding.heading,
            " ".join(coding.codes),
            visit.say(f"confidence.{coding.confidence}"),
            coding.explanation(visit.lang),
        )
        for coding in codings
    )
    out = io.BytesIO()
    write_csv(out, header, rows)
    return attachment(out.getvalue(), "codes.csv", "text/csv")
