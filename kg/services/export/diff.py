"""What changed between two releases of a vocabulary."""

import hashlib
import heapq
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Literal

import pyoxigraph as ox

from kg.core.identifiers import BNF_IRI, bnf_reference, canonical_iri
from kg.core.namespaces import BNF_ONTO, DCTERMS, KG, OWL, RDFS, SKOS, mint
from kg.core.snapshot import RECORDS_FILE
from kg.services.export.resources import (
    DOMAIN_MATCH,
    RecordedResource,
    Value,
    prefixed,
    recorded_resources,
    text_of,
)
from kg.store.loading import add_files
from kg.store.options import Progress, ReadOptions
from kg.store.records.migration import copy_records
from kg.store.store import Store

_NAMES = {
    SKOS.prefLabel: "label",
    SKOS.altLabel: "variants",
    SKOS.broader: "broader",
    SKOS.narrower: "narrower",
    SKOS.related: "related",
    KG.recordedCode: "codes",
    DCTERMS.isPartOf: "kind",
    DCTERMS.replaces: "replaces",
    OWL.deprecated: "deprecated",
}
# These change with the file's format or date, and say nothing about the concept.
_IGNORED = frozenset(
    {DCTERMS.modified, BNF_ONTO.FRBNF, KG.marcFormat, KG.marcTag, KG.part, KG.codeOrder}
    | {KG.localId, KG.citedLabel}
)
_PARTS = mint("part", "").value
_SCHEME = re.compile(r"https?://data\.bnf\.fr/.*/(r16\d)")
_MAX_DEPTH = 100

# The values of each property. Each maps the key by which it is compared to the text that is shown.
_Facts = dict[str, dict[str, str]]


@dataclass(frozen=True, slots=True)
class Difference:
    """One change to a resource. `before` and `after` are the values that went and that came."""

    id: str
    label: str
    change: Literal["added", "removed", "changed"]
    property: str = ""
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()


def diff(
    old: Path, new: Path, *, options: ReadOptions | None = None, progress: Progress | None = None
) -> Iterator[Difference]:
    """The changes, by IRI. Each release is a file, a folder or a store."""
    reading = options or ReadOptions(), progress or Progress()
    with _release(Path(old), *reading) as before, _release(Path(new), *reading) as after:
        sides = heapq.merge(
            ((key, 0, resource) for key, resource in before.resources()),
            ((key, 1, resource) for key, resource in after.resources()),
        )
        for _, group in groupby(sides, lambda item: item[0]):
            found = {side: resource for _, side, resource in group}
            if len(found) == 1:
                [(side, only)] = found.items()
                yield Difference(only.subject.value, _label(only), "added" if side else "removed")
            elif found[0] != found[1]:
                yield from _changes(before.facts(found[0]), after.facts(found[1]), found[1])


@contextmanager
def _release(path: Path, options: ReadOptions, progress: Progress) -> Iterator["_Release"]:
    with tempfile.TemporaryDirectory(prefix="kg-") as name:
        if path.is_dir() and (store := Store(path)).exists:
            # A store of an earlier format is compared as it is, without being upgraded.
            with store.current_folder() as folder:
                copy_records(folder / RECORDS_FILE, Path(name))
        else:
            add_files(Path(name), [path], options, progress)
        yield _Release(Path(name))


def _changes(before: _Facts, after: _Facts, resource: RecordedResource) -> Iterator[Difference]:
    for name in sorted(before.keys() | after.keys(), key=lambda name: (":" in name, name)):
        old, new = before.get(name, {}), after.get(name, {})
        if old.keys() != new.keys():
            went = tuple(sorted(old[key] for key in old.keys() - new.keys()))
            came = tuple(sorted(new[key] for key in new.keys() - old.keys()))
            yield Difference(resource.subject.value, _label(resource), "changed", name, went, came)


class _Release:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._labels: dict[str, str] = {}
        self._blank_nodes: dict[Value, RecordedResource] = {}
        for resource in recorded_resources(folder):
            if isinstance(resource.subject, ox.BlankNode):
                self._blank_nodes[resource.subject] = resource
            elif label := _label(resource):
                self._labels[resource.subject.value] = label

    def resources(self) -> Iterator[tuple[str, RecordedResource]]:
        """The named resources, without heading parts. An IRI's http and https forms are merged."""
        named = (
            resource
            for resource in recorded_resources(self._folder)
            if isinstance(resource.subject, ox.NamedNode)
            and not resource.subject.value.startswith(_PARTS)
            and any(predicate not in _IGNORED for predicate, _ in resource.statements)
        )
        for key, group in groupby(named, lambda resource: canonical_iri(resource.subject.value)):
            first, *others = group
            for other in others:
                first.statements.extend(other.statements)
            yield key, first

    def facts(self, resource: RecordedResource) -> _Facts:
        facts: _Facts = defaultdict(dict)
        for predicate, value in resource.statements:
            if predicate in _IGNORED:
                continue
            match = DOMAIN_MATCH.fullmatch(text_of(value))
            if match and predicate in (SKOS.closeMatch, BNF_ONTO.domaine):
                facts["codes"][match[1]] = match[1]
            else:
                key, shown = self._value(value)
                facts[_NAMES.get(predicate) or _short(predicate)][key] = shown
        return facts

    def _value(self, value: Value) -> tuple[str, str]:
        if isinstance(value, ox.Literal):
            suffix = f"@{value.language}" if value.language not in (None, "fr") else ""
            return value.value + suffix, value.value + suffix
        if not isinstance(value, ox.NamedNode):
            text = self._unnamed(value, set())
            return hashlib.sha256(text.encode()).hexdigest(), text[:500]
        if scheme := _SCHEME.fullmatch(value.value):
            return scheme[1], scheme[1]
        # A link to a BnF number has not changed because its record was, or was not, loaded.
        ark = BNF_IRI.fullmatch(value.value)
        key = bnf_reference(ark[1]).value if ark else value.value
        label = self._labels.get(value.value)
        return key, f"{label} {value}" if label else _short(value)

    def _unnamed(self, value: Value, seen: set[Value], depth: int = 0) -> str:
        """Writes out the content of a blank node, since its name differs from file to file."""
        if not isinstance(value, ox.BlankNode):
            return str(value)
        if value in seen or value not in self._blank_nodes or depth > _MAX_DEPTH:
            return "[]"
        seen.add(value)
        statements = self._blank_nodes[value].statements
        inside = (f"{_short(p)} {self._unnamed(v, seen, depth + 1)}" for p, v in statements)
        return f"[ {' ; '.join(sorted(inside))} ]"


def _label(resource: RecordedResource) -> str:
    others = (RDFS.label, SKOS.notation, DCTERMS.title, KG.citedLabel)
    return resource.label or next((text for p in others for text in resource.texts(p)), "")


def _short(term: ox.NamedNode) -> str:
    return prefixed(term.value) or term.value
