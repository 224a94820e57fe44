"""The store: a folder of immutable snapshots, and a pointer to the one in service.

Processes keep out of each other's way with `flock` on folders, a lock that the kernel releases
however its process ends. A load locks the store, and a reader locks its snapshot.
"""

import fcntl
import json
import os
import secrets
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

import pyoxigraph

from kg.core.causes import library_cause
from kg.core.errors import StoreError
from kg.core.snapshot import RECORDS_FILE, Snapshot
from kg.core.translation import _
from kg.core.version import __version__
from kg.store.options import LoadReport, Progress, ReadOptions

FORMAT = 1

_ALONE = fcntl.LOCK_EX | fcntl.LOCK_NB  # Raises `BlockingIOError` instead of waiting for the lock.
_POINTER = "store.json"
_MANIFEST = "manifest.json"
_BUILT_WITH = {"rameau-kg": __version__, "pyoxigraph": pyoxigraph.__version__}
_MISSING = _("{path} is missing: restore a backup")


class Store:
    """A store on disk. Any number of processes read it while one loads into it."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._snapshots = self.path / "snapshots"

    @property
    def exists(self) -> bool:
        return (self.path / _POINTER).exists()

    def current_id(self) -> str | None:
        """The name of the snapshot in service, or `None` if there is no store yet."""
        try:
            pointer = json.loads((self.path / _POINTER).read_bytes())
            if pointer["format"] > FORMAT:
                cause = _(
                    "{path} is a store of format {found}, and this release "
                    "reads up to format {known}: upgrade rameau-kg"
                )
                raise StoreError(cause.fill(path=self.path, found=pointer["format"], known=FORMAT))
            return Path(pointer["current"]).name
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (ValueError, KeyError, TypeError) as error:
            cause = _("{path} is damaged: restore a backup", path=self.path / _POINTER)
            raise StoreError(cause) from error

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
                    raise StoreError(_MISSING.fill(path=kept / RECORDS_FILE))
                shutil.copyfile(kept / RECORDS_FILE, folder / RECORDS_FILE)
                if rules is None and (kept / "rules").is_dir():
                    rules = kept / "rules"
            copy_rules(rules, folder)
            return add_files(folder, paths, options or ReadOptions(), progress)

    def open(self, *, progress: Progress | None = None) -> Snapshot:
        """The snapshot in service, which stays on disk until it is closed.

        If another release built it, it is first built again from its records.
        """
        snapshot = self._open_current()
        if snapshot is None:
            self.load([], progress=progress)
            snapshot = self._open_current()
        if snapshot is None:
            raise StoreError(_("{path} was built again and still does not open", path=self.path))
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
        """The folder of the snapshot in service, locked so that no process deletes it."""
        while current := self.current_id():
            with ExitStack() as lease:
                with suppress(FileNotFoundError):
                    lease.enter_context(_locked(self._snapshots / current, fcntl.LOCK_SH))
                # A load may have replaced and deleted the snapshot before the lock was taken.
                if self.current_id() == current:
                    yield self._snapshots / current
                    return
        raise StoreError(_("there is no store in {path}: `kg load FILE` makes one", path=self.path))

    @contextmanager
    def next_snapshot(self, progress: Progress) -> Iterator[Path]:
        """Give the caller an empty folder for records, then build it and put it in service."""
        from kg.store.building.build import build

        with writing_in(self.path), self._writer():
            self._clear(unfinished_too=True)
            folder = self._snapshots / f"{datetime.now(UTC):%Y%m%dT%H%M%S}-{secrets.token_hex(4)}"
            folder.mkdir(parents=True)
            try:
                with _locked(folder, fcntl.LOCK_SH):
                    yield folder
                    build(folder, on_disk=True, announce=progress.step).close()
                    self._put_in_service(folder)
            finally:
                self._clear(unfinished_too=True)

    def clear_unused(self) -> None:
        """Delete the snapshots that are out of service and that no process has open."""
        self._clear(unfinished_too=False)

    def _clear(self, *, unfinished_too: bool) -> None:
        # The pattern fits only the names that `next_snapshot` gives, so nothing else is deleted.
        for folder in self._snapshots.glob("????????T??????-????????"):
            if unfinished_too or (folder / _MANIFEST).exists():
                with suppress(FileNotFoundError, BlockingIOError), _locked(folder, _ALONE):
                    if folder.name != self.current_id():
                        shutil.rmtree(folder, ignore_errors=True)

    @contextmanager
    def _writer(self) -> Iterator[None]:
        if self.current_id() is None:
            self._check_vacant()
        self.path.mkdir(parents=True, exist_ok=True)
        with ExitStack() as lock:
            try:
                lock.enter_context(_locked(self.path, _ALONE))
            except BlockingIOError:
                cause = _("another load is writing to {path}: wait for it to end", path=self.path)
                raise StoreError(cause) from None
            yield

    def _check_vacant(self) -> None:
        """Refuse to make a store where it could overwrite something."""
        ours = {self._snapshots.name, f"{_POINTER}.new", "lost+found"}
        others = {entry.name for entry in self.path.glob("[!.]*")} - ours
        if self.path.is_file() or others:
            raise StoreError(_("{path} is not a store, and is not an empty folder", path=self.path))
        built = sorted(self._snapshots.glob(f"*/{_MANIFEST}"))
        if built and not (self.path / f"{_POINTER}.new").exists():
            raise StoreError(_MISSING.fill(path=self.path / _POINTER))

    def _put_in_service(self, folder: Path) -> None:
        pointer = self.path / f"{_POINTER}.new"
        pointer.write_text(json.dumps({"format": FORMAT, "current": folder.name}) + "\n")
        (folder / _MANIFEST).write_text(json.dumps({"built_with": _BUILT_WITH}) + "\n")
        for path in (*folder.rglob("*"), folder, self._snapshots, pointer):
            _sync(path)
        pointer.replace(self.path / _POINTER)
        _sync(self.path)


@contextmanager
def _locked(folder: Path, mode: int) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, mode)
        yield
    finally:
        os.close(descriptor)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def writing_in(folder: Path) -> Iterator[None]:
    """Turn a failure of the disk into a `StoreError`, whichever library meets it."""
    try:
        yield
    except (OSError, sqlite3.DatabaseError) as error:
        cause = library_cause(error)
        if file := getattr(error, "filename", None):
            cause = _("{where}: {cause}", where=file, cause=cause)
        message = _("cannot write in {path}: {cause}; nothing was changed")
        raise StoreError(message.fill(path=folder, cause=cause)) from error
