"""Reads a snapshot's records back: the versions that prevail, with their links resolved.

A record may cite another by its number or its label, or spell its ARK with the other of http and
https. Such links are stored as they came, because their target may only be loaded later.
"""

import re
from collections.abc import Iterator
from contextlib import closing
from functools import cache, lru_cache
from pathlib import Path
from urllib.parse import unquote

from kg.core import identifiers
from kg.core.identifiers import BNF_IRI, SECURE_BNF_ARK, canonical_iri
from kg.core.namespaces import BASE, BNF_ARK, KG, mint
from kg.store.records.database import RecordDatabase, StoredVersion, citable_label, described
from kg.store.records.versions import Version, prevailing, text_of

REFERENCES = f"{BASE}ref/"

_BY_LABEL = f"{REFERENCES}label/"
_BY_BNF_NUMBER = identifiers.bnf_reference("").value
_REFERENCE = re.compile(f"<({re.escape(REFERENCES)}[^<>\\s]*)>")
_CITED_LABEL = re.compile(rf"^{_REFERENCE.pattern} {re.escape(str(KG.citedLabel))} .*\n", re.M)
_LINKED_ARK = re.compile(
    r"(^|(?:#broader|#narrower|#related|#member|#hasTopConcept|/subject|/isReplacedBy)> )"
    r"<(https?://data\.bnf\.fr/ark:/12148/\w+)>",
    re.M,
)
_SEVERAL = "SELECT identity FROM version GROUP BY identity HAVING count(*) > 1"


def recorded_statements(folder: Path) -> Iterator[str]:
    with closing(RecordReader(folder)) as records:
        yield from records


class RecordReader:
    """Gives records as N-Quads, in which a link names its target as the target's record does."""

    def __init__(self, folder: Path) -> None:
        self._database = database = RecordDatabase(folder)
        self._moved: dict[str, str] = dict(database.execute("SELECT identity, target FROM moved"))
        self._gathered: dict[str, list[str]] = {}
        for identity, target in self._moved.items():
            self._gathered.setdefault(target, []).append(identity)
        self._has_secure_arks = bool(database.value("SELECT 1 FROM live WHERE spelling != ''"))
        self._spelling = cache(self._read_spelling)
        self.target = lru_cache(maxsize=500_000)(self._find_target)

    def __iter__(self) -> Iterator[str]:
        """All that is said of each resource, in the order of loading."""
        database = self._database
        several = {*database.column(_SEVERAL), *self._moved, *self._gathered}
        done = set()
        for identity, *packed in database.execute(
            "SELECT identity, dictionary, statements FROM live ORDER BY id"
        ):
            if identity not in several:
                text = self._resolve(database.unpacked(*packed))
            elif (resource := self.resource_of(identity)) not in done:
                done.add(resource)
                text = self.describe(resource)
            else:
                continue
            if text:
                yield text

    @property
    def size(self) -> int:
        """The length of all the records' statements."""
        return int(self._database.value("SELECT total(size) FROM live"))

    @property
    def count(self) -> int:
        """The number of records, in all the sources together."""
        return int(self._database.value("SELECT total(records) FROM source"))

    def close(self) -> None:
        self._database.close()

    def resource_of(self, iri: str) -> str:
        """The identity under which what is said of an IRI is gathered."""
        identity = canonical_iri(iri)
        return self._moved.get(identity, identity)

    def versions(self, iri: str) -> list[Version]:
        """The versions of a resource that prevail."""
        return prevailing(described(self._rows(canonical_iri(iri))))

    def describe(self, iri: str) -> str:
        return self._resolve(text_of(self.versions(iri)))

    def identities(self, start: str) -> list[str]:
        """The resources whose IRI starts in this way."""
        query = "SELECT identity FROM live WHERE identity BETWEEN ?1 AND ?1 || '~'"
        return self._database.column(query, start)

    def gathered_in(self, identity: str) -> list[str]:
        """The identities that have moved to this one."""
        return self._gathered.get(identity, [])

    def names(self, identity: str) -> set[str]:
        """Every IRI and reference by which a record may cite this resource."""
        rows = self._rows(identity)
        names = {alias for row in rows for alias in row.version.aliases}
        names |= {mint("ref", "label", row.label).value for row in rows if row.label}
        if identity.startswith(BNF_ARK):
            names |= {identity, SECURE_BNF_ARK + identity.removeprefix(BNF_ARK)}
        if ark := BNF_IRI.fullmatch(identity):
            names.add(_BY_BNF_NUMBER + ark[1])
        return names

    def _rows(self, identity: str) -> list[StoredVersion]:
        if identity in self._moved:
            return []
        others = self.gathered_in(identity)
        gaps = ", ".join("?" * (1 + len(others)))
        rows = self._database.versions(f"identity IN ({gaps})", identity, *others)
        return [_moved(row, identity) if row.version.iri in others else row for row in rows]

    def _resolve(self, statements: str) -> str:
        if REFERENCES in statements:
            target = self.target
            statements = _CITED_LABEL.sub(
                lambda line: line[0] if target(line[1]) == line[1] else "", statements
            )
            statements = _REFERENCE.sub(lambda link: f"<{target(link[1])}>", statements)
        if self._has_secure_arks or SECURE_BNF_ARK in statements:
            statements = _LINKED_ARK.sub(lambda at: f"{at[1]}<{self.target(at[2])}>", statements)
        return statements

    def _find_target(self, name: str) -> str:
        """The IRI that a reference or an ARK stands for. It stands for itself if there is none."""
        if name.startswith(_BY_LABEL):
            found = self._by_label(unquote(name.removeprefix(_BY_LABEL)))
        elif name.startswith(REFERENCES):
            found = self._by_number(name)
        else:
            found = {canonical_iri(name)}
        # A wrong link is worse than none. Of several, only one that alone is the BnF's is taken.
        best = {each for each in found if each.startswith(BNF_ARK)} or found
        return (self._spelling(best.pop()) if len(best) == 1 else None) or name

    def _read_spelling(self, identity: str) -> str | None:
        query = "SELECT DISTINCT spelling FROM live WHERE identity = ?"
        spellings = self._database.column(query, identity)
        if len(spellings) > 1:
            return max(reversed(self.versions(identity)), key=lambda v: bool(v.languages)).iri
        return spellings[0] or identity if spellings else None

    def _by_number(self, reference: str) -> set[str]:
        if reference.startswith(_BY_BNF_NUMBER):
            start = f"{BNF_ARK}cb{reference.removeprefix(_BY_BNF_NUMBER)}"
            arks = self.identities(start)
            if arks := [ark for ark in arks if len(ark) == len(start) + 1 and BNF_IRI.match(ark)]:
                return {max(arks)}
        query = "SELECT identity FROM alias JOIN live ON id = version WHERE reference = ?"
        return set(map(self.resource_of, self._database.column(query, reference)))

    def _by_label(self, label: str) -> set[str]:
        """The headings with this label. If there is none, those that had it and were renamed."""
        query = "SELECT identity FROM live WHERE label = ? AND label != ''"
        found = set(map(self.resource_of, self._database.column(query, label)))
        if len(found) > 1:
            current = {each for each in found if label in map(citable_label, self.versions(each))}
            return current or found
        return found


def _moved(row: StoredVersion, target: str) -> StoredVersion:
    statements = row.version.statements.replace(f"<{row.version.iri}>", f"<{target}>")
    return row._replace(version=row.version._replace(iri=target, statements=statements))
