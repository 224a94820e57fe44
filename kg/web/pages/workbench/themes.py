"""RVM theme headings, built and checked."""

from fastapi import APIRouter, Response

from kg.core.errors import InputError
from kg.subjects.rvm.build import build_field
from kg.subjects.rvm.check import check_fields, typed_field
from kg.subjects.rvm.codes import with_codes
from kg.subjects.rvm.judgement import Judgement
from kg.subjects.rvm.tables import bundled_tables
from kg.web.pages.visit import CurrentVisit, FormError, Visit
from kg.web.pages.workbench.notations import typed_lines
from kg.web.parameters import MAX_TEXT

router = APIRouter()

_TEMPLATE = "workbench/rvm.html"


@router.api_route("/workbench/rvm", methods=["GET", "POST"])
def theme_headings(visit: CurrentVisit) -> Response:
    tables = bundled_tables()
    choices = {
        "media": {name: labels[visit.lang] for name, labels in tables.media.items()},
        "kinds": {name: kind.labels[visit.lang] for name, kind in tables.kinds.items()},
    }
    unread: list[InputError] = []
    try:
        judged = [_built(visit)] if visit.text("subject") else _checked(visit, unread)
    except (InputError, FormError) as problem:
        return visit.refusal(_TEMPLATE, problem, judgements=[], unread=[], choices=choices)
    judgements = list(with_codes(judged, visit.snapshot)) if judged else []
    return visit.page(_TEMPLATE, judgements=judgements, unread=unread, choices=choices)


def _built(visit: Visit) -> Judgement:
    if any(len(visit.text(name)) > MAX_TEXT for name in ("subject", "place", "form", "term")):
        raise FormError(visit.say("workbench.too_long", most=MAX_TEXT))
    return build_field(
        visit.text("subject"),
        medium=visit.text("medium"),
        kind=visit.text("kind") or None,
        places=visit.text("place").split("--"),
        forms=visit.text("form").split("--"),
        term=visit.text("term") or None,
        as_form=bool(visit.text("as_form")),
        lang=visit.lang,
    )


def _checked(visit: Visit, unread: list[InputError]) -> list[Judgement]:
    """A line that is no field goes to `unread`, and the others are still checked."""
    entries = []
    for line in typed_lines(visit, "fields"):
        try:
            entries.append(typed_field(line))
        except InputError as problem:
            unread.append(problem)
    return list(check_fields(entries, lang=visit.lang))
