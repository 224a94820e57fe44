"""Which of several descriptions of one resource are kept."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum

from kg.core.namespaces import DCTERMS, SKOS

EVERY_LANGUAGE = "*"

_PREF_LABEL = re.compile(
    re.escape(f'{SKOS.prefLabel} "') + r'.*"(@[\w-]+)?(?: [<_]\S+)? \.$', re.MULTILINE
)
_MODIFIED = re.compile(re.escape(f'{DCTERMS.modified} "') + r"(\d{4}[\d:T-]*)")


class Outcome(Enum):
    ADDED = "added"
    REPLACED = "replaced"
    UNCHANGED = "unchanged"
    OLDER = "older"
    SUPERSEDED = "superseded"
    """Beside one of the others: the load itself held a version that lost to another."""


@dataclass(frozen=True, slots=True)
class Version:
    """Statements about a resource, from one place.

    A version with preferred labels is a record: it competes with other records in its
    `languages`. One without (a file of alignments, say) is an addition, and only ever adds.
    """

    iri: str
    statements: str
    languages: str
    modified: str

    @classmethod
    def of_statements(cls, iri: str, statements: str) -> "Version":
        languages = {tag or "@" for tag in _PREF_LABEL.findall(statements)}
        modified = max(_MODIFIED.findall(statements), default="")
        return cls(iri, statements, " ".join(sorted(languages)), modified)

    @property
    def lines(self) -> dict[str, None]:
        # Not splitlines(): a literal may hold U+2028 or U+0085.
        return dict.fromkeys(self.statements.split("\n")[:-1])

    def joined(self, *others: "Version") -> "Version":
        parts = (self, *others)
        lines = {line: None for part in parts for line in part.lines}
        languages = {language for part in parts for language in part.languages.split()}
        return replace(
            self,
            statements="".join(f"{line}\n" for line in lines),
            languages=" ".join(sorted(languages)),
            modified=max(part.modified for part in parts),
        )

    def competes_with(self, other: "Version") -> bool:
        if not (self.languages and other.languages):
            return False
        mine, theirs = set(self.languages.split()), set(other.languages.split())
        return EVERY_LANGUAGE in mine | theirs or bool(mine & theirs)

    def is_older_than(self, other: "Version") -> bool:
        """A date is as new as any time on that day, and nothing is known of an undated one."""
        precision = min(len(self.modified), len(other.modified))
        return self.modified[:precision] < other.modified[:precision]

    def only_cites(self, other: "Version") -> bool:
        """Partial exports repeat the type and label of a concept that they link to."""
        lines = self.lines
        is_bare = len(lines) <= 1 + len(self.languages.split())
        return is_bare and lines.keys() <= other.lines.keys()


def fingerprint(versions: Iterable[Version]) -> bytes:
    lines = sorted({line for version in versions for line in version.lines})
    return hashlib.sha256("\n".join(lines).encode()).digest()[:16]


def put_together(pieces: list[Version], whole: list[Version]) -> list[Version]:
    """One load's versions. RDF `pieces` are one graph unless their dates tell them apart."""
    records: dict[str, Version] = {}
    for piece in pieces:
        if piece.languages:
            known = records.get(piece.modified)
            records[piece.modified] = known.joined(piece) if known else piece
    additions = [piece for piece in pieces if not piece.languages]
    if not records:
        return [*whole, *additions]
    return [*(record.joined(*additions) for record in records.values()), *whole]


def admit(stored: list[Version], coming: list[Version]) -> tuple[list[Version], set[Outcome]]:
    """The versions to keep once a load has brought `coming`, and what to report."""
    kept = stored
    for version in coming:
        kept = _with(kept, version)
    lines = {line for version in kept for line in version.lines}
    any_lost = any(not version.lines.keys() <= lines for version in coming)
    if kept == stored or fingerprint(kept) == fingerprint(stored):
        return stored, {Outcome.OLDER if any_lost else Outcome.UNCHANGED}
    outcome = Outcome.ADDED if set(stored) <= set(kept) else Outcome.REPLACED
    return kept, {outcome, Outcome.SUPERSEDED} if any_lost else {outcome}


def _with(kept: list[Version], new: Version) -> list[Version]:
    if not new.languages:
        is_known = new.lines.keys() <= {line for version in kept for line in version.lines}
        return kept if is_known else [*kept, new]
    rivals = [version for version in kept if new.competes_with(version)]
    if any(new.only_cites(rival) or new.is_older_than(rival) for rival in rivals):
        return kept
    return [*(version for version in kept if version not in rivals), new]
