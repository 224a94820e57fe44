"""Backups: a zip of what cannot be derived, which is the records and the user's rules."""

import json
import zipfile
import zlib
from pathlib import Path

from kg.core.errors import InputError, StoreError
from kg.core.snapshot import RECORDS_FILE
from kg.store.disk import writing_in
from kg.store.options import Progress
from kg.store.store import FORMAT, Store

_DESCRIPTION = "backup.json"


def write_backup(store: Store, file: Path) -> None:
    """Safe beside a load or a server, since a snapshot never changes."""
    if file.exists():
        raise StoreError(f"{file} exists already: choose another name")
    unfinished = file.with_name(file.name + ".part")
    with store.current_folder() as folder, writing_in(file.parent):
        try:
            with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.writestr(_DESCRIPTION, json.dumps({"format": FORMAT}))
                for path in (folder / RECORDS_FILE, *sorted(folder.glob("rules/**/*"))):
                    archive.write(path, path.relative_to(folder))
            unfinished.replace(file)
        finally:
            unfinished.unlink(missing_ok=True)


def restore_backup(store: Store, file: Path, progress: Progress | None = None) -> None:
    if store.exists:
        raise StoreError(f"{store.path} is a store already: restore into a new folder")
    try:
        with zipfile.ZipFile(file) as archive:
            written_as = json.loads(archive.read(_DESCRIPTION))["format"]
            if written_as > FORMAT:
                raise InputError(str(file), f"a backup of format {written_as}: upgrade rameau-kg")
            rules = [name for name in archive.namelist() if name.startswith("rules/")]
            with store.next_snapshot(progress or Progress()) as folder:
                archive.extractall(folder, [RECORDS_FILE, *rules])
    except (zipfile.BadZipFile, zlib.error, KeyError, json.JSONDecodeError) as error:
        raise InputError(str(file), f"not a whole backup from `kg backup` ({error})") from error
