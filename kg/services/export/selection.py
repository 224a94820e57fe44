"""Which resources an export holds, and what it adds to them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyoxigraph import Literal

from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.identifiers import BNF_IRI
from kg.core.namespaces import BNF_ONTO, KG, SKOS, XSD
from kg.core.snapshot import Snapshot
from kg.formats.tables.reading import restore_code
from kg.services.export.resources import RecordedResource, Statement, recorded_resources
from kg.subjects.authorities.skos import domain_match

DOMAIN_MATCH = re.compile(r"https?://dewey\.info/class/([^./]+)(?:/.*)?")


class Selection:
    """Everything that was loaded, or only the records that have one of these domain codes."""

    def __init__(
        self, snapshot: Snapshot, *, domains: Sequence[str] = (), inferred: bool = False
    ) -> None:
        self.snapshot = snapshot
        self.with_inferred = inferred
        self._recorded: dict[str, list[str]] = defaultdict(list)
        self._inferred: dict[str, list[str]] = defaultdict(list)
        self._confidence: dict[str, Literal] = {}
        graph = snapshot.graph
        known = {row["code"].value for row in graph.select(knowledge.query("export/frame"))}
        for row in graph.select(knowledge.query("export/codes")):
            iri, code = row["concept"].value, row["code"].value
            known.add(code)
            if row["isInferred"].value == "false":
                self._recorded[iri].append(code)
            elif inferred:
                self._inferred[iri].append(code)
                if row["confidence"]:
                    self._confidence[iri] = row["confidence"]
        self._domains = {restore_code(code) for text in domains for code in text.split(",")}
        if unknown := sorted(self._domains - known):
            raise InputError("", f"{unknown[0]!r} is not a domain code, such as 020 or 780")

    def recorded_codes(self, resource: RecordedResource) -> list[str]:
        return sorted(self._recorded.get(resource.subject.value, ()))

    def inferred_codes(self, resource: RecordedResource) -> list[str]:
        return sorted(self._inferred.get(resource.subject.value, ()))

    def __iter__(self) -> Iterator[RecordedResource]:
        keep = self._is_in_domain if self._domains else None
        for resource in recorded_resources(self.snapshot.folder, keep=keep):
            added = [*self._bnf_shape(resource), *self._inferences(resource)]
            yield (
                RecordedResource.of(resource.subject, resource.statements + added)
                if added
                else resource
            )

    def _is_in_domain(self, iri: str) -> bool:
        return not self._domains.isdisjoint(self._recorded.get(iri) or self._inferred.get(iri, ()))

    def _bnf_shape(self, resource: RecordedResource) -> Iterator[Statement]:
        """What the source said in another way than data.bnf.fr does."""
        ark = BNF_IRI.fullmatch(resource.subject.value)
        if ark and not resource.values(BNF_ONTO.FRBNF) and resource.is_concept:
            yield BNF_ONTO.FRBNF, Literal(str(int(ark[1])), datatype=XSD.integer)
        if codes := self.recorded_codes(resource):
            matches = map(DOMAIN_MATCH.fullmatch, resource.texts(SKOS.closeMatch))
            for code in set(codes) - {match[1] for match in matches if match}:
                if re.fullmatch("[0-9]{3}", code):
                    yield SKOS.closeMatch, domain_match(code)

    def _inferences(self, resource: RecordedResource) -> Iterator[Statement]:
        """Never as dewey.info matches, which every reader takes for the BnF's word."""
        for code in self.inferred_codes(resource):
            yield KG.inferredCode, Literal(code)
        if confidence := self._confidence.get(resource.subject.value):
            yield KG.confidence, confidence


# data.bnf.fr's schemes are named after the INTERMARC tags.
_UNIMARC_TAGS = {
    "160": "200", "161": "210", "163": "240", "164": "230", "165": "230", "167": "215",
    "141": "230", "144": "240", "145": "240", "100": "200", "110": "210", "170": "215",
}  # fmt: skip


class Target(NamedTuple):
    label: str = ""
    tag: str = "250"  # the UNIMARC heading's
    is_rameau: bool = True


def link_targets(snapshot: Snapshot) -> dict[str, Target]:
    targets: dict[str, Target] = {}
    for row in snapshot.graph.select(knowledge.query("export/headings")):
        tag = row["tag"].value if row["tag"] else row["group"].value[-3:] if row["group"] else ""
        tag = tag if tag.startswith("2") and tag.isdigit() else _UNIMARC_TAGS.get(tag, "250")
        target = Target(row["label"].value, tag, row["isRameau"].value == "true")
        # Rows come in no order, and links may cite one record under several labels.
        targets[row["concept"].value] = min(target, targets.get(row["concept"].value, target))
    return targets
