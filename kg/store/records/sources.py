"""The named sources of a store, and the source that each file of a load belongs to."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from kg.core.errors import InputError
from kg.core.text import valid_unicode
from kg.core.translation import Message, _
from kg.formats.inputs import STANDARD_INPUT, input_name
from kg.store.options import LoadOptions
from kg.store.records.database import RecordDatabase

MIGRATED = "earlier-loads"
"""The source that holds all that a store of format 1 had, since it did not know from where."""
_PIPED = "stdin"


@dataclass(frozen=True)
class Source:
    """A file, or files loaded under one name. `origin` is the path that it last came from."""

    name: str
    records: int
    date: str
    origin: str
    library: str
    digest: str


@dataclass(frozen=True)
class Delivery:
    """Where a file's records go. `is_same_file` if the source last came from this very file.

    `library` is the one that the user gave, or else the one that the source was last loaded with.
    """

    source: str
    library: str = ""
    origin: str = ""
    digest: str = ""
    is_same_file: bool = False
    remark: Message | None = None


def read_sources(folder: Path) -> list[Source]:
    """A snapshot's sources. Where dates do not decide, a later one prevails over an earlier."""
    query = "SELECT name, records, date, origin, library, digest FROM source ORDER BY position"
    with closing(RecordDatabase(folder)) as database:
        return [Source(*row) for row in database.execute(query)]


def assign(
    files: Sequence[Path], known: Sequence[Source], options: LoadOptions, library: str
) -> dict[Path, Delivery]:
    """Give each file its source: the one that the options name, or else one of its own name.

    A file whose name is taken by another file's source gets a longer name, with its folder.
    """
    name = options.source
    by_name = {source.name: source for source in known}
    if name is not None:
        if not (name := valid_unicode(name).strip()):
            raise InputError("", _("a source's name cannot be empty"))
        origin, digest = (
            _origin(files[0]) if len(files) == 1 and not options.as_one_file else ("", "")
        )
        library = library or (by_name[name].library if name in by_name else "")
        is_same = bool(origin) and name in by_name and by_name[name].origin == origin
        return dict.fromkeys(files, Delivery(name, library, origin, digest, is_same))
    assigned: dict[Path, Delivery] = {}
    origins = {file: _origin(file) for file in files}
    paths = {origin for origin, _digest in origins.values() if origin}
    for file, (origin, digest) in origins.items():
        names = list(_names(origin, len(by_name)))
        own = (n for n in names if n in by_name and _is_from(by_name[n], origin, digest, library))
        chosen, plain = next(chain(own, (n for n in names if n not in by_name))), names[0]
        its_library = library or (by_name[chosen].library if chosen in by_name else "")
        remark = None
        if chosen != plain and chosen not in by_name:
            other = by_name[plain]
            if options.replace and (other.origin not in paths or other.origin == origin):
                raise InputError(input_name(file), _NOT_REPLACED.fill(**vars(other)))
            remark = _RENAMED.fill(file=input_name(file), chosen=chosen, **vars(other))
        assigned[file] = Delivery(chosen, its_library, origin, digest, chosen in by_name, remark)
        by_name[chosen] = Source(chosen, 0, "", origin or _PIPED, its_library, digest)
    return assigned


_RENAMED = _(
    "{file} is loaded as the source {chosen}, because {name} is another file ({origin}); "
    "to update that one, give --source {name}"
)
_NOT_REPLACED = _(
    "the source {name} is another file ({origin}); to replace it all the same, give --source {name}"
)


def _origin(file: Path) -> tuple[str, str]:
    """A file's full path and its digest. A pipe has neither."""
    if file == STANDARD_INPUT or not file.is_file():
        return "", ""
    try:
        with file.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        digest = ""  # The reader will say why it cannot be read.
    # The last step is not resolved, so `latest.mrc` can be a link to each week's file.
    return valid_unicode(str(file.parent.resolve() / file.name)), digest


def _is_from(source: Source, origin: str, digest: str, library: str) -> bool:
    if source.library and library and source.library != library:
        return bool(digest) and source.digest == digest
    return bool(origin) and (source.origin == origin or source.digest == digest)


def _names(origin: str, numbered: int) -> Iterator[str]:
    """`export.mrc`, then `lille/export.mrc` and so on up the folders, then `export.mrc-2`..."""
    parts = Path(origin).parts[1:] if origin else (_PIPED,)
    yield from ("/".join(parts[-length:]) for length in range(1, len(parts) + 1))
    yield from (f"{parts[-1]}-{number}" for number in range(2, numbered + 3))
