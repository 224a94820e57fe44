"""The 2019 reform, for one heading or for an uploaded MARC file.

Nothing outlives the request, so each download sends the file again and migrates it again.
"""

import io
import threading
from pathlib import PurePosixPath

from fastapi import APIRouter, Response

from kg.core.errors import InputError
from kg.services.sparql.limits import MEGABYTE
from kg.services.validation.typed_heading import check_heading
from kg.subjects.reform.editing import MigrationOptions
from kg.subjects.reform.files import write_report
from kg.subjects.reform.migration import Migrated, migrate_bytes
from kg.subjects.reform.report import Status
from kg.subjects.reform.typed import turn_heading
from kg.web.pages.visit import CurrentVisit, FormError, Visit, attachment
from kg.web.parameters import MAX_TEXT

router = APIRouter()

MAX_LINES_SHOWN = 200
MAX_UNPACKED_RATIO = 4
MIGRATIONS_AT_ONCE = 2

_TEMPLATE = "workbench/reform.html"
_GZIP = b"\x1f\x8b"
_places = threading.BoundedSemaphore(MIGRATIONS_AT_ONCE)


@router.get("/workbench/reform")
def reform_heading(visit: CurrentVisit) -> Response:
    if not (heading := visit.text("heading")):
        return visit.page(_TEMPLATE)
    try:
        if len(heading) > MAX_TEXT:
            raise FormError(visit.say("workbench.too_long", most=MAX_TEXT))
        turn = turn_heading(heading, visit.snapshot, language=visit.lang)
        findings = check_heading(heading, visit.snapshot)
    except (InputError, FormError) as problem:
        return visit.refusal(_TEMPLATE, problem)
    return visit.page(_TEMPLATE, turn=turn, findings=findings)


@router.post("/workbench/reform")
def reform_file(visit: CurrentVisit) -> Response:
    if not (upload := visit.upload("file")):
        return visit.refusal(_TEMPLATE, FormError(visit.say("reform.no_file")))
    # Each migration holds its file in memory, twice.
    if not _places.acquire(blocking=False):
        return visit.page(_TEMPLATE, status=503, problem=FormError(visit.say("reform.busy")))
    name = (upload.filename or "").replace("\\", "/").rpartition("/")[2][-150:]
    try:
        migrated = _migrate(upload.file.read(), name, visit)
    except (InputError, FormError) as problem:
        return visit.refusal(_TEMPLATE, problem)
    finally:
        _places.release()
    return _download(migrated, name, visit) or _report(migrated, name, visit)


def _migrate(data: bytes, name: str, visit: Visit) -> Migrated:
    options = MigrationOptions(
        mirror=bool(visit.text("mirror")),
        genre_form=bool(visit.text("genre_form")),
        marked_only=bool(visit.text("marked_only")),
        language=visit.lang,
    )
    unpacked = MAX_UNPACKED_RATIO * visit.request.app.state.limits.upload_mb * MEGABYTE
    migrated = migrate_bytes(
        data, name, snapshot=visit.snapshot, options=options, max_bytes=unpacked
    )
    if not migrated.summary.records:
        raise FormError(visit.say("reform.no_record", name=name))
    return migrated


def _download(migrated: Migrated, name: str, visit: Visit) -> Response | None:
    path = PurePosixPath(name.removesuffix(".gz"))
    if visit.text("download") == "marc":
        suffix = path.suffix + (".gz" if migrated.data.startswith(_GZIP) else "")
        new_name = visit.say("reform.file_name", name=path.stem) + suffix
        return attachment(migrated.data, new_name, "application/octet-stream")
    if visit.text("download") == "csv":
        out = io.BytesIO()
        write_report(out, migrated.changes)
        new_name = visit.say("reform.report_name", name=path.stem) + ".csv"
        return attachment(out.getvalue(), new_name, "text/csv")
    return None


def _report(migrated: Migrated, name: str, visit: Visit) -> Response:
    lines = {
        status.value: [change for change in migrated.changes if change.status is status]
        for status in (Status.REVIEW, Status.CHANGED)
    }
    return visit.page(
        _TEMPLATE, name=name, summary=migrated.summary, lines=lines, shown=MAX_LINES_SHOWN
    )
