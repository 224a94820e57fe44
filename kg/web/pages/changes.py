"""The "What changed" page: the store's history, and the effects of one change."""

from dataclasses import astuple, fields
from io import BytesIO

from fastapi import APIRouter, Response

from kg.core.snapshot import RECORDS_FILE, Snapshot
from kg.formats.tables.writing import write_csv
from kg.services import changes as wording
from kg.services.search.listing import entries
from kg.store.records.history import Effect, StoreChange, read_changes, read_effects
from kg.web.pages.paging import Pager
from kg.web.pages.visit import CurrentVisit, attachment

router = APIRouter()


@router.get("/changes")
def what_changed(visit: CurrentVisit) -> Response:
    history = visit.snapshot.cached(_history)
    asked = visit.text("number")
    change = next((each for each in history if asked in ("", str(each.number))), None)
    if not change:
        return visit.page(
            "changes.html",
            status=404 if asked else 200,
            change=None,
            history=history,
            wording=wording,
        )
    counts = list(wording.counts_of(change))
    chosen = [each for each in counts if "-".join(each[0]) == visit.text("effect")]
    only = chosen[0][0] if chosen else None
    folder = visit.snapshot.folder
    if visit.text("download") == "csv":
        out = BytesIO()
        effects = read_effects(folder, change.number, only=only)
        write_csv(out, [field.name for field in fields(Effect)], map(astuple, effects))
        return attachment(out.getvalue(), f"change-{change.number}.csv", "text/csv")
    pager = Pager.within(sum(count for _effect, count, _text in chosen or counts), visit.offset)
    page = list(
        read_effects(folder, change.number, only=only, offset=pager.offset, limit=pager.size)
    )
    return visit.page(
        "changes.html",
        change=change,
        history=history,
        counts=counts,
        effects=page,
        present=entries(visit.snapshot, (effect.id for effect in page)),
        pager=pager,
        wording=wording,
    )


def _history(snapshot: Snapshot) -> list[StoreChange]:
    """Files that are served without a store have none, nor has another store's graph."""
    return read_changes(snapshot.folder) if (snapshot.folder / RECORDS_FILE).exists() else []
