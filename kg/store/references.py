"""Reads a snapshot's records back, with the links between them resolved.

A record may cite another by its number or its label, or spell its ARK with the other of http and
https. Such links are stored as they came, because their target may only be loaded later.
"""

import re
import sqlite3
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from kg.core import identifiers
from kg.core.namespaces import BASE, BNF_ARK, BNF_SCHEME, KG, OWL, SKOS
from kg.core.snapshot import RECORDS_FILE
from kg.formats.rdf.lines import unescaped

_REFERENCES = f"<{BASE}ref/"
_BY_LABEL = f"<{BASE}ref/label/"
_BY_BNF_NUMBER = identifiers.bnf_reference("").value

_REFERENCE = re.compile(re.escape(_REFERENCES) + r"[^<>\s]*>")
_CITED_LABEL = re.compile(rf"^({_REFERENCE.pattern}) {re.escape(str(KG.citedLabel))} .*\n", re.M)
_LABEL = re.compile(re.escape(f"{SKOS.prefLabel} ") + r'"(.*)"(?:@fr[\w-]*)? \.$', re.M)
_LINKED_ARK = re.compile(
    r"(^|(?:#broader|#narrower|#related|#member|#hasTopConcept|/subject|/isReplacedBy)> )"
    r"<(https?://data\.bnf\.fr/ark:/12148/\w+)>",
    re.M,
)


class RecordReader:
    """Gives records as N-Quads, in which a link names its target as the target's record does."""

    def __init__(self, folder: Path) -> None:
        uri = (folder / RECORDS_FILE).resolve().as_uri() + "?immutable=1"
        self._database = sqlite3.connect(uri, uri=True, check_same_thread=False)
        query = "SELECT identity, iri FROM version WHERE identity GLOB ? ORDER BY languages"
        self._iris: dict[str, str] = dict(self._database.execute(query, (BNF_ARK + "*",)))
        self._has_secure_arks = any(key != iri for key, iri in self._iris.items())

    def __iter__(self) -> Iterator[str]:
        """All that is said of each resource, in the order of loading."""
        rows = self._database.execute("SELECT identity, statements FROM version ORDER BY id")
        for _, versions in groupby(rows, itemgetter(0)):
            yield self._resolve("".join([statements for _, statements in versions]))

    def describe(self, iri: str) -> str:
        query = "SELECT statements FROM version WHERE identity = ?"
        rows = self._database.execute(query, (identifiers.canonical_iri(iri),))
        return self._resolve("".join(statements for (statements,) in rows))

    def close(self) -> None:
        self._database.close()

    def _resolve(self, statements: str) -> str:
        if _REFERENCES in statements:
            statements = _CITED_LABEL.sub(
                lambda line: "" if self._target(line[1]) else line[0], statements
            )
            statements = _REFERENCE.sub(lambda link: self._target(link[0]) or link[0], statements)
        if self._has_secure_arks or identifiers.SECURE_BNF_ARK in statements:
            statements = _LINKED_ARK.sub(self._respelt, statements)
        return statements

    def _respelt(self, link: re.Match[str]) -> str:
        return f"{link[1]}<{self._iris.get(identifiers.canonical_iri(link[2]), link[2])}>"

    def _target(self, reference: str) -> str | None:
        table = self._by_label if reference.startswith(_BY_LABEL) else self._by_number
        key = table.get(reference[1:-1])
        return f"<{self._iris.get(key, key)}>" if key else None

    @cached_property
    def _by_number(self) -> dict[str, str]:
        targets = dict(self._database.execute("SELECT reference, identity FROM alias"))
        for ark in self._iris:
            if found := identifiers.BNF_IRI.fullmatch(ark):
                targets[_BY_BNF_NUMBER + found[1]] = ark
        return targets

    @cached_property
    def _by_label(self) -> dict[str, str | None]:
        """A label that two concepts share names neither, unless only one of them is the BnF's."""
        found: dict[str, set[str]] = {}
        query = "SELECT identity, statements FROM version WHERE languages > ''"
        for key, statements in self._database.execute(query):
            label = _LABEL.search(statements)
            if label and _may_be_rameau(key, statements):
                reference = identifiers.label_reference(unescaped(label[1]))
                found.setdefault(reference.value, set()).add(key)
        return {reference: _only(keys) for reference, keys in found.items()}


def _may_be_rameau(key: str, statements: str) -> bool:
    is_marked = key.startswith(BNF_ARK) or BNF_SCHEME.iri in statements
    is_current = f'{OWL.deprecated} "true"' not in statements
    return is_current and (is_marked or str(SKOS.inScheme) not in statements)


def _only(keys: set[str]) -> str | None:
    best = {key for key in keys if key.startswith(BNF_ARK)} or keys
    return best.pop() if len(best) == 1 else None
