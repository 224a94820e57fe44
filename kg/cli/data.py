"""Opening the data that a command works on, with progress and warnings on standard error."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from kg.cli.language import translated
from kg.cli.options import DEFAULT_STORE
from kg.cli.output import warn
from kg.core.errors import InputError
from kg.core.snapshot import Snapshot
from kg.core.translation import _, pgettext
from kg.store.options import LoadReport, Progress, ReadOptions
from kg.store.store import WAIT_SECONDS, Store

if TYPE_CHECKING:
    import rich.progress

MAX_PROBLEMS_SHOWN = 50


def store_at(folder: Path | None) -> Store:
    wait = os.environ.get("KG_WAIT") or str(WAIT_SECONDS)
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", wait):
        raise InputError("KG_WAIT", _("{text!r} is not a number of seconds", text=wait))
    return Store(folder or DEFAULT_STORE, wait=float(wait))


def opened_store(folder: Path | None) -> Snapshot:
    """The store, for a command to which the sample would be of no use."""
    with shown_progress() as progress:
        return store_at(folder).open(progress=progress)


def open_data(
    files: list[Path] | None,
    store: Path | None,
    *,
    rules: Path | None = None,
    on_disk: bool = False,
    options: ReadOptions | None = None,
    bare: bool = False,
) -> Snapshot:
    """The files alone if there are any, else the store, else the bundled sample."""
    from kg.store.transient import open_files, open_sample

    with shown_progress() as progress:
        if files:
            return open_files(
                files, on_disk=on_disk, rules=rules, options=options, progress=progress, bare=bare
            )
        stored = store_at(store)
        stored.folders.wait_for_first_load(progress)
        if stored.exists:
            return stored.open(progress=progress)
        warn(_("No file given and no store in {path}: using the bundled sample.", path=stored.path))
        return open_sample(on_disk=on_disk, rules=rules)


def warn_of(problem: object) -> None:
    warn(_("warning: {text}", text=problem))


class _Remarks(Progress):
    def waiting(self, notice: str) -> None:
        warn(notice)

    def read(self, report: LoadReport) -> None:
        for problem in report.problems[:MAX_PROBLEMS_SHOWN]:
            warn_of(problem)
        if report.problem_count > MAX_PROBLEMS_SHOWN:
            more = report.problem_count - MAX_PROBLEMS_SHOWN
            warn_of(_("and {count:,} more; `kg load --format json` lists them", count=more))
        for remark in report.remarks:
            warn_of(remark)
        for what, count in sorted(report.counts.items()):
            warn(pgettext("load", "{count:>9,} {what}", count=count, what=what))


class _Bar(_Remarks):
    def __init__(self, bar: "rich.progress.Progress") -> None:
        self._bar = bar
        self._task = bar.add_task(translated(pgettext("progress", "Opening")), total=None)

    def step(self, name: str, total: int | None = None) -> None:
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task(translated(name), total=total)

    def reading(self, total_bytes: int | None) -> None:
        self.step(pgettext("progress", "Reading"), total_bytes)

    def advance(self, size: int) -> None:
        self._bar.advance(self._task, size)


@contextmanager
def shown_progress() -> Iterator[Progress]:
    """Prints the faults and the counts of a load. On a terminal, it also shows a progress bar."""
    if not sys.stderr.isatty():
        yield _Remarks()
        return
    import rich.console
    import rich.progress

    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, redirect_stdout=False) as bar:
        yield _Bar(bar)
