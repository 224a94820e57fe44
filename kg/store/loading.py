"""Files loaded into a new snapshot's folder."""

import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from kg.core.description import Description
from kg.core.errors import InputError
from kg.core.snapshot import RECORDS_FILE
from kg.formats.inputs import (
    STANDARD_INPUT,
    Advance,
    InputFile,
    input_name,
    list_files,
    open_inputs,
    open_path,
)
from kg.formats.marc.reader import looks_like_marc
from kg.formats.rdf.reader import Statements, read_rdf
from kg.formats.rdf.syntax import rdf_format
from kg.store.options import LoadReport, Progress, ReadOptions, ReadReport
from kg.store.records import Document, RecordWriter
from kg.store.versions import Outcome
from kg.subjects.catalogue.records import describe_marc
from kg.subjects.notations.lists import describe_list


def add_files(
    folder: Path, paths: Iterable[Path], options: ReadOptions, progress: Progress
) -> LoadReport:
    """Add the files to the records in `folder`."""
    paths = [Path(path) for path in paths]
    files = [file.path for file in list_files(paths)]
    progress.reading(None if STANDARD_INPUT in files else sum(f.stat().st_size for f in files))
    report = LoadReport()
    documents = FileReader(options, report).read(paths, progress.advance)
    outcomes = RecordWriter(folder / RECORDS_FILE).write(documents)
    report.added = outcomes[Outcome.ADDED]
    report.replaced = outcomes[Outcome.REPLACED]
    report.unchanged = outcomes[Outcome.UNCHANGED]
    report.older = outcomes[Outcome.OLDER]
    if superseded := outcomes[Outcome.SUPERSEDED]:
        report.counts["given in several versions: the newest, else the last, is kept"] = superseded
    progress.read(report)
    return report


def copy_rules(rules: Path | None, folder: Path) -> None:
    """A snapshot keeps the user's rules, to answer as it was built and to be built again."""
    if rules is None:
        return
    if not rules.is_dir():
        raise InputError(str(rules), "no such folder")
    (folder / "rules").mkdir()
    for path in [*rules.rglob("*.ttl"), *rules.rglob("*.rq")]:
        copy = folder / "rules" / path.relative_to(rules)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


MAX_PROBLEMS_KEPT = 10_000

_FORMATS = (
    "not RDF (Turtle, N-Triples, N-Quads, RDF/XML, JSON-LD) or MARC (ISO 2709, XML); "
    "a list of notations needs --notations"
)


class FileReader:
    def __init__(self, options: ReadOptions, report: ReadReport) -> None:
        self._options = options
        self._report = report

    def read(self, paths: Iterable[Path], advance: Advance | None = None) -> Iterator[Document]:
        if self._options.notations:
            for path, argument, _ in list_files(paths):
                yield Document(argument, self._notations(path))
            return
        paths = list(paths)
        unread, any_read = None, False
        for source in open_inputs(paths, advance=advance):
            items = self._items(source)
            if items is not None:
                any_read = True
                yield Document(source.argument, self._not_all_lost(source, items))
                continue
            unread = InputError(source.name, _FORMATS if source.head.strip() else "it is empty")
            if source.is_named:
                raise unread
            self._problem(unread)
        if paths and not any_read:
            raise unread or InputError(input_name(paths[0]), "the archive holds no file")

    def _items(self, source: InputFile) -> Iterable[Statements | Description] | None:
        syntax = rdf_format(source.head)
        if syntax:
            return read_rdf(source, syntax, self._problem)
        if looks_like_marc(source.head):
            return describe_marc(
                source.stream,
                source.name,
                library=self._options.library,
                on_problem=self._problem,
                count=self._count,
            )
        return None

    def _not_all_lost(
        self, source: InputFile, items: Iterable[Statements | Description]
    ) -> Iterator[Statements | Description]:
        """A file that gives nothing but faults is unusable, not partly loaded."""
        report = self._report
        problems_before, counted_before = len(report.problems), report.counts.total()
        any_item = False
        for item in items:
            any_item = True
            yield item
        if not any_item and report.counts.total() == counted_before:
            if len(report.problems) > problems_before:
                raise report.problems[problems_before]
            self._count(f"skipped: {source.name}, which holds no record")

    def _notations(self, path: Path) -> Iterator[Description]:
        assert self._options.notations
        with open_path(path) as file:
            data = file.read()
        return describe_list(
            data,
            input_name(path),
            scheme=self._options.notations,
            column=self._options.column,
            on_problem=self._problem,
        )

    def _count(self, what: str) -> None:
        self._report.counts[what] += 1

    def _problem(self, problem: InputError) -> None:
        if self._options.strict:
            raise problem
        self._report.problem_count += 1
        if len(self._report.problems) < MAX_PROBLEMS_KEPT:
            self._report.problems.append(problem)
