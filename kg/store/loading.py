"""Files loaded into a new snapshot's folder."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from kg.core.errors import InputError
from kg.core.snapshot import RECORDS_FILE
from kg.formats.inputs import STANDARD_INPUT, list_files
from kg.store.files import FileReader
from kg.store.options import ReadOptions
from kg.store.progress import LoadReport, Progress
from kg.store.records import RecordWriter
from kg.store.versions import Outcome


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
