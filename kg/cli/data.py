"""The data that a command works on: its files, else the store, else the bundled sample."""

from pathlib import Path

from kg.cli.options import DEFAULT_STORE
from kg.cli.output import warn
from kg.cli.progress import shown_progress
from kg.core.snapshot import Snapshot
from kg.store.options import ReadOptions
from kg.store.store import Store
from kg.store.transient import open_files, open_sample


def open_data(
    files: list[Path] | None,
    store: Path | None,
    *,
    strict: bool = False,
    rules: Path | None = None,
    on_disk: bool = False,
    options: ReadOptions | None = None,
    bare: bool = False,
) -> Snapshot:
    with shown_progress() as progress:
        if files:
            options = options or ReadOptions(strict=strict)
            return open_files(
                files, on_disk=on_disk, rules=rules, options=options, progress=progress, bare=bare
            )
        stored = Store(store or DEFAULT_STORE)
        if stored.exists:
            return stored.open(progress=progress)
        warn(f"No file given and no store in {stored.path}: using the bundled sample.")
        return open_sample(on_disk=on_disk, rules=rules)
