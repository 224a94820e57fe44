"""The store: a folder of immutable snapshots, and a pointer to the one in service."""

import json
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

import pyoxigraph

from kg.core.errors import StoreError
from kg.core.snapshot import RECORDS_FILE, Snapshot
from kg.core.version import __version__
from kg.store.disk import exclusive_lock, shared_lock, sync, writing_in
from kg.store.options import LoadReport, Progress, ReadOptions

FORMAT = 1

_POINTER = "store.json"
_MANIFEST = "manifest.json"
_BUILT_WITH = {"rameau-kg": __version__, "pyoxigraph": pyoxigraph.__version__}


class Store:
    """A store on disk. Any number of processes read it while one loads into it."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._snapshots = self.path / "snapshots"

    @property
    def exists(self) -> bool:
        return (self.path / _POINTER).exists()

    def current_id(self) -> str | None:
        """The snapshot in service."""
        try:
            pointer = json.loads((self.path / _POINTER).read_bytes())
            if pointer["format"] > FORMAT:
                raise StoreError(
                    f"{self.path} is a store of format {pointer['format']}, and this release "
                    f"reads up to format {FORMAT}: upgrade rameau-kg"
                )
            return Path(pointer["current"]).name
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (ValueError, KeyError, TypeError) as error:
            raise StoreError(f"{self.path / _POINTER} is damaged: restore a backup") from error

    def load(
        self,
        paths: Iterable[Path],
        *,
        rules: Path | None = None,
        options: ReadOptions | None = None,
        progress: Progress | None = None,
    ) -> LoadReport:
        """Add the files, infer, and put the result in service. On failure nothing changes.

        With no file, the snapshot is only built again. `rules` replaces the store's own.
        """
        # Imported here, like `build`: commands that only read a store must start quickly.
        from kg.store.loading import add_files, copy_rules

        progress = progress or Progress()
        with self.next_snapshot(progress) as folder:
            if current := self.current_id():
                kept = self._snapshots / current
                if not (kept / RECORDS_FILE).exists():
                    raise StoreError(f"{kept / RECORDS_FILE} is missing: restore a backup")
                shutil.copyfile(kept / RECORDS_FILE, folder / RECORDS_FILE)
                if rules is None and (kept / "rules").is_dir():
                    rules = kept / "rules"
            copy_rules(rules, folder)
            return add_files(folder, paths, options or ReadOptions(), progress)

    def open(self, *, progress: Progress | None = None) -> Snapshot:
        """The snapshot in service, which stays on disk until it is closed.

        One that another release built is first built again from its records.
        """
        snapshot = self._open_current()
        if snapshot is None:
            self.load([], progress=progress)
            snapshot = self._open_current()
        if snapshot is None:
            raise StoreError(f"{self.path} was built again and still does not open")
        return snapshot

    def _open_current(self) -> Snapshot | None:
        with ExitStack() as lease:
            folder = lease.enter_context(self.current_folder())
            try:
                if json.loads((folder / _MANIFEST).read_bytes())["built_with"] != _BUILT_WITH:
                    return None
                snapshot = Snapshot.on_disk(folder)
            except (OSError, RuntimeError, ValueError, KeyError):
                return None
            snapshot.on_close.push(lease.pop_all())
            return snapshot

    @contextmanager
    def current_folder(self) -> Iterator[Path]:
        """The folder of the snapshot in service, kept from being cleared meanwhile."""
        while current := self.current_id():
            with ExitStack() as lease:
                with suppress(FileNotFoundError):
                    lease.enter_context(shared_lock(self._snapshots / current))
                # A load may have swapped and cleared it before the lock was ours.
                if self.current_id() == current:
                    yield self._snapshots / current
                    return
        raise StoreError(f"there is no store in {self.path}: `kg load FILE` makes one")

    @contextmanager
    def next_snapshot(self, progress: Progress) -> Iterator[Path]:
        """An empty folder to put records in; it is then built and put in service."""
        from kg.store.building.build import build

        with writing_in(self.path), self._writer():
            self._clear(unfinished_too=True)
            folder = self._snapshots / f"{datetime.now(UTC):%Y%m%dT%H%M%S}-{secrets.token_hex(4)}"
            folder.mkdir(parents=True)
            try:
                with shared_lock(folder):
                    yield folder
                    build(folder, on_disk=True, announce=progress.step).close()
                    self._put_in_service(folder)
            finally:
                self._clear(unfinished_too=True)

    def clear_unused(self) -> None:
        """Delete the snapshots that are out of service and that no process has open."""
        self._clear(unfinished_too=False)

    def _clear(self, *, unfinished_too: bool) -> None:
        # Only names that `next_snapshot` gives: whatever else is in the folder is not ours.
        for folder in self._snapshots.glob("????????T??????-????????"):
            if unfinished_too or (folder / _MANIFEST).exists():
                with suppress(FileNotFoundError), exclusive_lock(folder) as is_unused:
                    if is_unused and folder.name != self.current_id():
                        shutil.rmtree(folder, ignore_errors=True)

    @contextmanager
    def _writer(self) -> Iterator[None]:
        if self.current_id() is None:
            self._check_vacant()
        self.path.mkdir(parents=True, exist_ok=True)
        with exclusive_lock(self.path) as is_held:
            if not is_held:
                raise StoreError(f"another load is writing to {self.path}: wait for it to end")
            yield

    def _check_vacant(self) -> None:
        ours = {self._snapshots.name, f"{_POINTER}.new", "lost+found"}
        if self.path.is_file() or any(
            entry.name not in ours and not entry.name.startswith(".")
            for entry in self.path.glob("*")
        ):
            raise StoreError(f"{self.path} is not a store, and is not an empty folder")
        built = sorted(self._snapshots.glob(f"*/{_MANIFEST}"))
        if built and not (self.path / f"{_POINTER}.new").exists():
            raise StoreError(f"{self.path / _POINTER} is missing: restore a backup")

    def _put_in_service(self, folder: Path) -> None:
        pointer = self.path / f"{_POINTER}.new"
        pointer.write_text(json.dumps({"format": FORMAT, "current": folder.name}) + "\n")
        (folder / _MANIFEST).write_text(json.dumps({"built_with": _BUILT_WITH}) + "\n")
        for path in (*folder.rglob("*"), folder, self._snapshots, pointer):
            sync(path)
        pointer.replace(self.path / _POINTER)
        sync(self.path)
