"""Files loaded into a new snapshot's folder."""

import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from kg.core.description import Description
from kg.core.errors import InputError
from kg.core.snapshot import RECORDS_FILE
from kg.core.translation import _
from kg.formats.inputs import InputFile, input_name, list_files, open_inputs, open_path, total_size
from kg.formats.marc.blocks import tolerating_cut
from kg.formats.marc.reader import looks_like_marc
from kg.formats.rdf.reader import Statements, read_rdf
from kg.formats.rdf.syntax import rdf_format
from kg.store.options import LoadReport, Progress, ReadOptions, ReadReport
from kg.store.records import Document, Outcome, RecordWriter
from kg.subjects.catalogue.records import describe_marc
from kg.subjects.notations.lists import describe_list

MAX_PROBLEMS_KEPT = 10_000

_UNKNOWN_FORMAT = _(
    "not RDF (Turtle, N-Triples, N-Quads, RDF/XML, JSON-LD) or MARC (ISO 2709, XML); "
    "a list of notations needs --notations"
)
_SUPERSEDED = _("given in several versions: the newest, else the last, is kept")


def add_files(
    folder: Path, paths: Iterable[Path], options: ReadOptions, progress: Progress
) -> LoadReport:
    """Add the files to the records in `folder`."""
    paths = [Path(path) for path in paths]
    progress.reading(total_size(paths))
    report = LoadReport()
    documents = FileReader(options, report).read(paths, progress)
    outcomes = RecordWriter(folder / RECORDS_FILE).write(documents)
    report.added = outcomes[Outcome.ADDED]
    report.replaced = outcomes[Outcome.REPLACED]
    report.unchanged = outcomes[Outcome.UNCHANGED]
    report.older = outcomes[Outcome.OLDER]
    if superseded := outcomes[Outcome.SUPERSEDED]:
        report.counts[_SUPERSEDED] = superseded
    progress.read(report)
    return report


def copy_rules(rules: Path | None, folder: Path) -> None:
    """Copy the user's rules into a snapshot, which needs them for its answers and for a rebuild."""
    if rules is None:
        return
    if not rules.is_dir():
        raise InputError(str(rules), _("no such folder"))
    (folder / "rules").mkdir()
    for path in [*rules.rglob("*.ttl"), *rules.rglob("*.rq")]:
        copy = folder / "rules" / path.relative_to(rules)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


class FileReader:
    """Gives each file to the reader of its format, and notes what is skipped in `report`."""

    def __init__(self, options: ReadOptions, report: ReadReport) -> None:
        self._options = options
        self._report = report

    def read(self, paths: list[Path], progress: Progress | None = None) -> Iterator[Document]:
        if scheme := self._options.notations:
            for path, argument, _is_named in list_files(paths):
                with open_path(path) as stream:
                    data = stream.read()
                name, column = input_name(path), self._options.column
                items = describe_list(
                    data, name, scheme=scheme, column=column, on_problem=self._problem
                )
                yield Document(argument, items)
            return
        unread, any_read = None, False
        for file in open_inputs(paths, advance=(progress or Progress()).advance):
            if (described := self._items(file)) is not None:
                any_read = True
                yield Document(file.argument, self._not_all_lost(file, described))
                continue
            cause = _UNKNOWN_FORMAT if file.head.strip() else _("it is empty")
            unread = InputError(file.name, cause)
            if file.is_named:
                raise unread
            self._problem(unread)
        if paths and not any_read:
            raise unread or InputError(input_name(paths[0]), _("the archive holds no file"))

    def _items(self, file: InputFile) -> Iterable[Statements | Description] | None:
        if syntax := rdf_format(file.head):
            return read_rdf(file, syntax, self._problem)
        if looks_like_marc(file.head):
            library = self._options.library
            return describe_marc(
                file.stream, file.name, library=library, on_problem=self._problem, count=self._count
            )
        return None

    def _not_all_lost(
        self, file: InputFile, items: Iterable[Statements | Description]
    ) -> Iterator[Statements | Description]:
        """Pass the items on, but refuse a file that gives nothing except faults."""
        report = self._report
        problems_before, counted_before = len(report.problems), report.counts.total()
        any_item = False
        with tolerating_cut(self._options.allow_truncated, self._problem):
            for item in items:
                any_item = True
                yield item
        if not any_item and report.counts.total() == counted_before:
            if len(report.problems) > problems_before:
                raise report.problems[problems_before]
            self._count(_("skipped: {name}, which holds no record", name=file.name))

    def _count(self, what: str) -> None:
        self._report.counts[what] += 1

    def _problem(self, problem: InputError) -> None:
        if self._options.strict:
            raise problem
        self._report.problem_count += 1
        if len(self._report.problems) < MAX_PROBLEMS_KEPT:
            self._report.problems.append(problem)
