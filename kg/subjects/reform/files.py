"""A migration from file to file, whose outputs appear all together or not at all."""

import json
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from kg.core.errors import InputError, OnProblem, system_cause
from kg.core.translation import _
from kg.formats.inputs import input_name
from kg.formats.outputs import safe_output
from kg.formats.tables.writing import write_csv
from kg.subjects.reform.authorities import Authority
from kg.subjects.reform.editing import MigrationOptions
from kg.subjects.reform.lexicon import ReformLexicon
from kg.subjects.reform.migration import MigrationSummary, migrate
from kg.subjects.reform.report import FieldChange

UNUSED_COLUMNS = ("number", "id", "tag", "heading", "deleted")


def migrate_file(
    source: Path,
    output: Path | None,
    *,
    report: Path | None = None,
    unused: Path | None = None,
    options: MigrationOptions | None = None,
    authorities: Iterable[Authority] = (),
    lexicon: ReformLexicon | None = None,
    protected: Sequence[Path] = (),
    on_problem: OnProblem = lambda problem: None,
) -> MigrationSummary:
    """Migrate `source` to `output`, or only report if that is None.

    The path `-` is standard input or output. Neither `source`, nor a `protected` file or the
    files of a `protected` folder, are ever written over.
    """
    _check_distinct([path for path in (output, report, unused) if path])
    with ExitStack() as stack:
        stream = _rereadable(source, stack)
        marc_file, report_file, unused_file = (
            stack.enter_context(safe_output(path, inputs=[source, *protected])) if path else None
            for path in (output, report, unused)
        )
        # The report's lines wait on disk, so that memory does not grow with the file.
        lines = stack.enter_context(tempfile.TemporaryFile("w+", encoding="ascii"))
        summary = migrate(
            stream,
            input_name(Path(source)),
            marc_file,
            on_change=lambda change: print(json.dumps(change), file=lines) if report else None,
            on_problem=on_problem,
            options=options,
            authorities=authorities,
            lexicon=lexicon,
            find_unused=unused is not None,
        )
        if report_file:
            lines.seek(0)
            write_report(report_file, (FieldChange(*json.loads(line)) for line in lines))
        if unused_file:
            write_csv(unused_file, UNUSED_COLUMNS, map(_unused_row, summary.unused))
        for file in filter(None, (marc_file, report_file, unused_file)):
            file.flush()  # A full disk must be noticed before any output gets its final name.
    return summary


def write_report(stream: IO[bytes], changes: Iterable[FieldChange]) -> None:
    write_csv(stream, FieldChange._fields, changes)


def _unused_row(authority: Authority) -> tuple[str, ...]:
    deleted = "yes" if authority.is_deleted else "no"
    return authority.number, authority.iri, authority.tag, authority.label, deleted


def _check_distinct(paths: Sequence[Path]) -> None:
    resolved = [path if str(path) == "-" else path.resolve() for path in paths]
    for path, real in zip(paths, resolved, strict=True):
        if resolved.count(real) > 1:
            raise InputError(str(path), _("two outputs have this name; give each its own"))


def _rereadable(path: Path, stack: ExitStack) -> IO[bytes]:
    """Open the input until `stack` closes. It is read twice, so a pipe is first copied to disk."""
    try:
        stream = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
    except OSError as error:
        cause = _("cannot read it: {cause}", cause=system_cause(error))
        raise InputError(str(path), cause) from None
    if stream.seekable():
        return stream
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    shutil.copyfileobj(stream, copy)
    copy.seek(0)
    return copy
