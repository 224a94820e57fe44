"""One heading against the 2019 reform."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query
from pydantic import BaseModel

from kg.services.validation.report import Severity
from kg.services.validation.typed_heading import check_heading
from kg.subjects.reform.loaded import loaded_lists
from kg.subjects.reform.typed import Turn, turn_heading
from kg.web.context import CurrentSnapshot
from kg.web.parameters import MAX_TEXT, LangParameter
from kg.web.replies import Problem

router = APIRouter(
    prefix="/api/reform",
    tags=["reform"],
    responses={400: {"model": Problem, "description": "This is no heading."}},
)
CACHES = (loaded_lists,)

HeadingText = Annotated[
    str,
    Query(
        max_length=MAX_TEXT,
        description="A label, or a UNIMARC field such as `607 $a France $x Langues`.",
        examples=["France -- Vie intellectuelle"],
    ),
]


class HeadingFinding(BaseModel):
    rule: str
    severity: Severity
    message: str


class HeadingReport(BaseModel):
    heading: str
    profile: str
    conforms: bool
    findings: list[HeadingFinding]


@router.get("/turn")
def turn(snapshot: CurrentSnapshot, heading: HeadingText, lang: LangParameter = "en") -> Turn:
    """What the reform makes of a heading. With `action` "review", the result is only a proposal."""
    return turn_heading(heading, snapshot, language=lang)


@router.get("/validate")
def validate_heading(
    snapshot: CurrentSnapshot,
    heading: HeadingText,
    profile: Literal["before-2019", "2019-01", "2019-05", "genre-form"] = "2019-05",
    lang: LangParameter = "en",
) -> HeadingReport:
    """What the reform's shapes find in a heading. It conforms if no finding is a violation."""
    findings = check_heading(heading, snapshot, profile=profile)
    return HeadingReport(
        heading=heading,
        profile=profile,
        conforms=all(finding.severity != "violation" for finding in findings),
        findings=[
            HeadingFinding(rule=found.rule, severity=found.severity, message=found.message(lang))
            for found in findings
        ],
    )
