"""The validation report over HTTP."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Query
from pydantic import BaseModel

from kg.core.graph import LocalGraph
from kg.core.translation import Language, _
from kg.services.validation.engine import default_report
from kg.services.validation.report import Severity
from kg.web.context import CurrentSnapshot

router = APIRouter(prefix="/api", tags=["validation"])


class FindingReply(BaseModel):
    focus: str
    label: str
    rule: str
    severity: Severity
    message: str
    value: str | None


class RuleCount(BaseModel):
    rule: str
    title: str
    severity: Severity
    count: int


class ReportPage(BaseModel):
    profile: str
    counts: dict[Severity, int]
    rules: list[RuleCount]
    total: int
    findings: list[FindingReply]


@router.get("/validation", responses={501: {"description": "The graph is in a remote store."}})
def validation_report(
    snapshot: CurrentSnapshot,
    severity: Severity | None = None,
    rule: str | None = None,
    focus: Annotated[str | None, Query(description="The IRI of a concept or field.")] = None,
    lang: Language = "en",
    offset: Annotated[int, Query(ge=0)] = 0,
    limit: Annotated[int, Query(ge=0, le=1000)] = 100,
) -> ReportPage:
    """The SHACL report. `counts` and `rules` cover all of it; `total` what the filters keep."""
    if not isinstance(snapshot.graph, LocalGraph):
        raise HTTPException(501, _("a remote store is not validated in place"))
    report = snapshot.cached(default_report)
    kept = report.select(severity=severity, rule=rule, focus=focus)
    return ReportPage(
        profile=report.profile,
        counts=report.counts,
        rules=[
            RuleCount(rule=name, title=report.title(name, lang), severity=level, count=len(found))
            for (level, name), found in report.by_rule.items()
        ],
        total=len(kept),
        findings=[
            FindingReply.model_validate(f.as_json(lang)) for f in kept[offset : offset + limit]
        ],
    )
