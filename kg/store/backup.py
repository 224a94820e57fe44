"""Backups: a zip of what cannot be derived, which is the records, their history and the rules."""

import json
import zipfile
import zlib
from pathlib import Path

from kg.core.causes import library_cause
from kg.core.errors import InputError, StoreError
from kg.core.snapshot import RECORDS_FILE
from kg.core.translation import _
from kg.formats.outputs import safe_output
from kg.store.options import Progress
from kg.store.snapshots import FORMAT, writing_in
from kg.store.store import Store

_DESCRIPTION = "backup.json"
_TAKEN = _("{path} is a store already: restore into a new folder")


def write_backup(store: Store, file: Path) -> None:
    """This is safe while a load or a server is running, because a snapshot never changes."""
    if file.exists():
        raise StoreError(_("{path} exists already: choose another name", path=file))
    with (
        store.folders.leased() as (folder, its_format),
        writing_in(file.parent),
        safe_output(file.absolute()) as stream,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_DESCRIPTION, json.dumps({"format": its_format}))
        for path in (folder / RECORDS_FILE, *sorted(folder.glob("rules/**/*"))):
            archive.write(path, path.relative_to(folder))


def restore_backup(store: Store, file: Path, progress: Progress | None = None) -> None:
    if store.exists:
        raise StoreError(_TAKEN.fill(path=store.path))
    try:
        with zipfile.ZipFile(file) as archive:
            written_as = json.loads(archive.read(_DESCRIPTION))["format"]
            if written_as > FORMAT:
                cause = _("a backup of format {found}: upgrade rameau-kg", found=written_as)
                raise InputError(str(file), cause)
            rules = [name for name in archive.namelist() if name.startswith("rules/")]
            with store.next_snapshot(progress or Progress()) as folder:
                if store.exists:  # Another process made it while this one waited.
                    raise StoreError(_TAKEN.fill(path=store.path))
                archive.extractall(folder, [RECORDS_FILE, *rules])
    except (zipfile.BadZipFile, zlib.error, KeyError, json.JSONDecodeError) as error:
        cause = _("not a whole backup from `kg backup` ({detail})", detail=library_cause(error))
        raise InputError(str(file), cause) from error
