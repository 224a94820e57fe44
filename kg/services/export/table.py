"""Concepts as CSV, a row each."""

from collections.abc import Iterator
from typing import IO

from kg.core.namespaces import DCTERMS, KG, OWL, SKOS
from kg.formats.tables.writing import write_csv
from kg.services.export.resources import RecordedResource
from kg.services.export.selection import DOMAIN_MATCH, Selection, Target, link_targets

_KINDS = {
    "r160": "person", "r161": "body", "r163": "title", "r164": "title", "r165": "title",
    "r166": "topic", "r167": "place", "r168": "time",
}  # fmt: skip
_RELATIONS = ("broader", "narrower", "related")
_NOTES = (SKOS.definition, SKOS.scopeNote, SKOS.note)
_MATCHES = (SKOS.exactMatch, SKOS.closeMatch)


def write_table(selection: Selection, stream: IO[bytes]) -> int:
    targets = link_targets(selection.snapshot)
    inferred = ["inferred_codes", "confidence"] if selection.with_inferred else []
    links = [name + suffix for name in _RELATIONS for suffix in ("", "_ids")]
    header = ["id", "label", "kind", "codes", *inferred, "variants", *links]
    header += ["notes", "matches", "notation", "modified", "deprecated"]
    written = 0

    def rows() -> Iterator[list[str]]:
        nonlocal written
        for resource in selection:
            if resource.is_concept:
                written += 1
                cells = _cells(resource, selection, targets)
                yield [" | ".join(cells[column]) for column in header]

    write_csv(stream, header, rows())
    return written


def _cells(
    concept: RecordedResource, selection: Selection, targets: dict[str, Target]
) -> dict[str, list[str]]:
    kinds = {_KINDS.get(group.rpartition("/")[2]) for group in concept.texts(DCTERMS.isPartOf)}
    matches = [iri for predicate in _MATCHES for iri in concept.texts(predicate)]
    cells = {
        "id": [concept.subject.value],
        "label": [concept.label],
        "kind": sorted(filter(None, kinds)),
        "codes": selection.recorded_codes(concept),
        "inferred_codes": selection.inferred_codes(concept),
        "confidence": concept.texts(KG.confidence),
        "variants": concept.texts(SKOS.altLabel),
        "notes": [note for predicate in _NOTES for note in concept.texts(predicate)],
        "matches": [iri for iri in matches if not DOMAIN_MATCH.fullmatch(iri)],
        "notation": concept.texts(SKOS.notation),
        "modified": concept.texts(DCTERMS.modified),
        "deprecated": concept.texts(OWL.deprecated),
    }
    for name in _RELATIONS:
        iris = cells[f"{name}_ids"] = concept.texts(SKOS[name])
        cells[name] = [targets[iri].label if iri in targets else iri for iri in iris]
    return cells
