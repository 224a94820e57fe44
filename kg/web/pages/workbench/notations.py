"""UDC and Dewey numbers, taken apart."""

from fastapi import APIRouter, Response

from kg.subjects.dewey import schedule as dewey
from kg.subjects.dewey.analysis import analyse
from kg.subjects.udc import schedule as udc
from kg.subjects.udc.explain import explain
from kg.subjects.udc.notation import Scheme, UdcKind
from kg.subjects.udc.order import shelve
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.wording import KINDS
from kg.web.pages.visit import CurrentVisit, FormError, Visit

router = APIRouter()

MAX_LINES = 200


@router.api_route("/workbench/udc", methods=["GET", "POST"])
def explain_udc(visit: CurrentVisit) -> Response:
    try:
        lines = typed_lines(visit, "notations")
    except FormError as problem:
        return visit.refusal("workbench/udc.html", problem, explained=[])
    scheme = Scheme.BHAP if visit.text("scheme") == Scheme.BHAP else Scheme.UDC
    if visit.text("sort"):
        notations = [notation for _, notation in shelve(lines, scheme)]
    else:
        notations = [parse_notation(line, scheme) for line in lines]
    schedule = visit.snapshot.cached(udc.loaded_schedule)
    return visit.page(
        "workbench/udc.html",
        explained=[explain(notation, schedule).as_json(visit.lang) for notation in notations],
        kinds={kind.value: KINDS[kind].get(visit.lang) for kind in UdcKind},
    )


@router.api_route("/workbench/dewey", methods=["GET", "POST"])
def explain_dewey(visit: CurrentVisit) -> Response:
    try:
        lines = typed_lines(visit, "numbers")
    except FormError as problem:
        return visit.refusal("workbench/dewey.html", problem, analyses=[])
    schedule = visit.snapshot.cached(dewey.loaded_schedule)
    analyses = [analyse(line, schedule=schedule) for line in lines]
    return visit.page("workbench/dewey.html", analyses=analyses)


def typed_lines(visit: Visit, name: str) -> list[str]:
    lines = visit.lines(name)
    if len(lines) > MAX_LINES:
        raise FormError(visit.say("workbench.too_many", found=len(lines), most=MAX_LINES))
    return lines
