"""A load's progress and remarks, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import rich.console
import rich.progress

from kg.cli.output import warn
from kg.store.options import LoadReport, Progress

MAX_PROBLEMS_SHOWN = 50


class _Remarks(Progress):
    def read(self, report: LoadReport) -> None:
        for problem in report.problems[:MAX_PROBLEMS_SHOWN]:
            warn(f"warning: {problem}")
        if report.problem_count > MAX_PROBLEMS_SHOWN:
            more = report.problem_count - MAX_PROBLEMS_SHOWN
            warn(f"warning: and {more:,} more; `kg load --format json` lists them")
        for what, count in sorted(report.counts.items()):
            warn(f"{count:>9,} {what}")


class _Bar(_Remarks):
    def __init__(self, bar: rich.progress.Progress) -> None:
        self._bar = bar
        self._task = bar.add_task("Opening", total=None)

    def _start(self, name: str, total: int | None) -> None:
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task(name, total=total)

    def reading(self, total_bytes: int | None) -> None:
        self._start("Reading", total_bytes)

    def advance(self, size: int) -> None:
        self._bar.advance(self._task, size)

    def step(self, name: str) -> None:
        self._start(name, None)


@contextmanager
def shown_progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Remarks()
        return
    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, redirect_stdout=False) as bar:
        yield _Bar(bar)
