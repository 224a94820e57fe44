"""Which versions of a resource prevail, when several files or sources describe it."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kg.core.description import Description
from kg.core.namespaces import DCTERMS, KG, OWL, SKOS
from kg.formats.rdf.lines import as_lines

WHOLE_RECORD = "*"
"""The `languages` of a version that comes from a MARC record or a list, rather than from RDF."""

_PREF_LABEL = re.compile(
    re.escape(f'{SKOS.prefLabel} "') + r'.*"(@[\w-]+)?(?: [<_]\S+)? \.$', re.MULTILINE
)
_MODIFIED = re.compile(re.escape(f'{DCTERMS.modified} "') + r"(\d{4}[\d:T-]*)")


class Version(NamedTuple):
    """What one source says about a resource, as N-Quads.

    A version with preferred labels competes with others that have labels in the same `languages`.
    One with none, such as one from a file of alignments, only adds its statements. A whole record
    with no statements is a deletion: it hides the versions before it.
    """

    iri: str
    statements: str
    languages: str
    modified: str
    aliases: tuple[str, ...] = ()
    number: str = ""
    library: str = ""
    is_anonymous: bool = False

    @classmethod
    def of_statements(cls, iri: str, statements: str, aliases: Iterable[str] = ()) -> "Version":
        languages = {tag or "@" for tag in _PREF_LABEL.findall(statements)}
        modified = max(_MODIFIED.findall(statements), default="")
        return cls(iri, statements, " ".join(sorted(languages)), modified, tuple(aliases))

    @classmethod
    def of_description(cls, item: Description, library: str = "") -> "Version":
        statements = "".join(as_lines(item.triples))
        # An authority's deletion notice may have no heading. The concept keeps the one it had.
        is_notice = str(OWL.deprecated) in statements and str(SKOS.prefLabel) not in statements
        return cls(
            item.iri.value,
            statements,
            "" if is_notice else WHOLE_RECORD,
            item.modified,
            tuple(alias.value for alias in item.aliases),
            item.number,
            library if item.number else "",
            item.is_anonymous,
        )

    @property
    def lines(self) -> dict[str, None]:
        # Not splitlines(): a literal may hold U+2028 or U+0085.
        return dict.fromkeys(self.statements.split("\n")[:-1])

    @property
    def is_notice(self) -> bool:
        """Whether it is a MARC authority that says only that it was deleted."""
        marks = (KG.marcFormat, OWL.deprecated)
        return not self.languages and all(str(mark) in self.statements for mark in marks)

    @property
    def is_addition(self) -> bool:
        return not self.languages and not self.is_notice

    def joined(self, *others: "Version") -> "Version":
        parts = (self, *others)
        languages = {language for part in parts for language in part.languages.split()}
        return self._replace(
            statements=text_of(parts),
            languages=" ".join(sorted(languages)),
            modified=max(part.modified for part in parts),
            aliases=tuple(dict.fromkeys(alias for part in parts for alias in part.aliases)),
        )

    def competes_with(self, other: "Version") -> bool:
        """A translation never competes with a French record, even one that has its language."""
        if not (self.languages and other.languages) or self._is_french != other._is_french:
            return False
        mine, theirs = set(self.languages.split()), set(other.languages.split())
        return WHOLE_RECORD in mine | theirs or bool(mine & theirs)

    @property
    def _is_french(self) -> bool:
        tags = self.languages.split()
        return any(tag.partition("-")[0] in (WHOLE_RECORD, "@", "@fr") for tag in tags)

    def is_older_than(self, other: "Version") -> bool:
        """Dates are compared as far as both go, so an undated version is never older or newer."""
        precision = min(len(self.modified), len(other.modified))
        return self.modified[:precision] < other.modified[:precision]

    def only_cites(self, other: "Version") -> bool:
        """Whether this merely repeats the other's type and labels, as exports do for a link."""
        lines = self.lines
        return 0 < len(lines) <= 1 + len(self.languages.split()) and set(lines) <= set(other.lines)


def lines_of(versions: Iterable[Version]) -> dict[str, None]:
    """The distinct statements of all the versions, in order."""
    return {line: None for version in versions for line in version.lines}


def text_of(versions: Sequence[Version]) -> str:
    if len(versions) == 1:
        return versions[0].statements
    return "".join(f"{line}\n" for line in lines_of(versions))


def any_lost(coming: Sequence[Version], kept: Sequence[Version]) -> bool:
    """Whether something that came, a statement or a deletion, is not among what was kept."""
    deletions = (version for version in coming if not version.statements)
    return any(each not in kept for each in deletions) or not set(lines_of(coming)) <= set(
        lines_of(kept)
    )


def prevailing(versions: Iterable[Version]) -> list[Version]:
    """Those of a resource's versions that the graph shows. Give them in the sources' order."""
    kept: list[Version] = []
    for version in versions:
        kept = _with(kept, version)
    return kept


def put_together(pieces: Sequence[Version]) -> list[Version]:
    """The versions that the RDF documents of one file give. They are one unless dates differ."""
    records: dict[str, Version] = {}
    for piece in pieces:
        if piece.languages:
            known = records.get(piece.modified)
            records[piece.modified] = known.joined(piece) if known else piece
    additions = [piece for piece in pieces if not piece.languages]
    if not records:
        return [additions[0].joined(*additions[1:])] if additions else []
    return [record.joined(*additions) for record in records.values()]


def updated(stored: list[Version], coming: list[Version], *, is_same_file: bool) -> list[Version]:
    """What a source holds of a resource once a load has brought `coming`."""
    if any(new.is_addition for new in coming) or not any(old.languages for old in stored):
        stored = [old for old in stored if not old.is_addition]
    if is_same_file:
        # An undated record that is now down to its label was corrected, and is not being cited.
        stored = [
            old
            for old in stored
            if old.modified or not any(new.competes_with(old) for new in coming)
        ]
    return prevailing([*stored, *coming])


def _with(kept: list[Version], new: Version) -> list[Version]:
    if new.is_addition:
        return kept if new in kept else [*kept, new]
    rivals = [old for old in kept if new.competes_with(old)]
    if any(map(new.only_cites, rivals)):
        return kept
    if new.is_notice:
        is_stale = any(map(new.is_older_than, kept))
        return kept if is_stale else [*(old for old in kept if not old.is_notice), new]
    if any(map(new.is_older_than, rivals)):
        return kept
    # A record that comes after a deletion notice, and is no older, brings the concept back.
    notices = [old for old in kept if old.is_notice and new._is_french]
    rivals += [notice for notice in notices if not new.is_older_than(notice)]
    return [*(old for old in kept if old not in rivals), new]
