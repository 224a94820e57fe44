"""The validation report, and the findings on one resource."""

import io
import json
from concurrent.futures import Future
from dataclasses import replace

from fastapi import APIRouter, Response

from kg.core.background import in_background
from kg.core.graph import LocalGraph
from kg.core.namespaces import SHAPE
from kg.core.snapshot import Snapshot
from kg.core.text import fold
from kg.services.validation import formats
from kg.services.validation.engine import default_report
from kg.services.validation.report import SEVERITIES, Finding, Report
from kg.web.pages.paging import Pager
from kg.web.pages.visit import CurrentVisit, Visit, attachment

router = APIRouter()

PATIENCE_SECONDS = 2.0
_DOWNLOADS = {
    "csv": ("csv", "text/csv"),
    "html": ("html", "text/html"),
    "json": ("json", "application/json"),
    "turtle": ("ttl", "text/turtle"),
}


def findings_on(snapshot: Snapshot, iri: str) -> list[Finding] | str:
    """The findings on a resource, without waiting. If there is no report: "pending" or "remote"."""
    if report := snapshot.ready(default_report):
        return report.select(focus=iri)
    return "pending" if isinstance(snapshot.graph, LocalGraph) else "remote"


@router.get("/report")
def validation_report(visit: CurrentVisit) -> Response:
    if not isinstance(visit.snapshot.graph, LocalGraph):
        return visit.page("no-report.html", status=501, reason="remote")
    try:
        report = visit.snapshot.cached(_validation).result(PATIENCE_SECONDS)
    except TimeoutError:
        response = visit.page("no-report.html", status=202, reason="pending")
        response.headers["Refresh"] = "5"
        return response
    kept = _filtered(report, visit)
    if (name := visit.text("download")) in _DOWNLOADS:
        return _download(replace(report, findings=kept), name, visit.lang)
    pager = Pager.within(len(kept), visit.offset, 50)
    return visit.page(
        "report.html",
        report=report,
        findings=kept[pager.offset : pager.end],
        pager=pager,
        downloads=_DOWNLOADS,
        shapes=SHAPE.iri,
    )


def _validation(snapshot: Snapshot) -> Future[Report]:
    """One thread waits for the report, however many visitors ask meanwhile."""
    return in_background(lambda: snapshot.cached(default_report))


def _filtered(report: Report, visit: Visit) -> list[Finding]:
    severity = next((each for each in SEVERITIES if each == visit.text("severity")), None)
    kept = report.select(severity=severity, rule=visit.text("rule") or None)
    if words := fold(visit.text("q")).split()[:20]:
        labels = ((finding, fold(finding.label)) for finding in kept)
        return [finding for finding, label in labels if all(word in label for word in words)]
    return kept


def _download(report: Report, name: str, lang: str) -> Response:
    out = io.BytesIO()
    if name == "csv":
        formats.write_table(report, out, language=lang)
    elif name == "html":
        formats.write_html(report, out, language=lang)
    elif name == "turtle":
        formats.write_turtle(report, out)
    else:
        items = [finding.as_json(lang) for finding in report.findings]
        out.write(json.dumps(items, ensure_ascii=False, indent=2).encode())
    extension, media_type = _DOWNLOADS[name]
    return attachment(out.getvalue(), f"validation.{extension}", media_type)
