"""A SKOS vocabulary, pulled whole from another store.

The resources are listed first, then described in batches. The store is asked to count each
answer, so that a row cap, announced or not, never passes for the end of the data.
"""

import re
from collections.abc import Callable, Iterator, Sequence

from pyoxigraph import BlankNode, NamedNode, Triple, parse

from kg.core import knowledge
from kg.core.causes import library_cause
from kg.core.errors import InputError, OnProblem, refuse
from kg.core.graph import bind
from kg.core.identifiers import as_iri
from kg.core.namespaces import BASE
from kg.core.translation import _, joined, pgettext
from kg.services.remote.client import Client
from kg.services.remote.endpoint import RemoteError, TooCostly, named
from kg.services.remote.results import RemoteRow, RemoteTerm, completed, count_rows, nested, select

PAGE_SIZE = 10_000
BATCH_SIZE = 200

# A label or a note may be a resource of its own, which belongs with its concept.
_LINK_TO_PART = re.compile(r"/skos-xl#\w+Label$|/skos/core#(\w*[Nn]ote|definition|example)$")


class Harvest:
    """Iterate over it for the triples. It raises `RemoteError` rather than end short.

    What is not valid RDF, such as a bad IRI, is left out and reported to `on_problem`.
    """

    def __init__(
        self,
        client: Client,
        *,
        schemes: Sequence[str] = (),
        on_problem: OnProblem = refuse,
        on_progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> None:
        self._client = client
        self._url = client.endpoint.url
        self._on_problem = on_problem
        self._on_progress = on_progress
        self._members = bind(
            knowledge.query("remote/scheme-members" if schemes else "remote/members"),
            schemes=[named(scheme) for scheme in schemes],
        )
        self.resources = 0
        self.triples = 0

    def __iter__(self) -> Iterator[Triple]:
        members = self._list_members()
        if not members:
            cause = _("no SKOS concept found; check the graph and the schemes")
            raise RemoteError(self._url, cause)
        resources = list(self._addressable(self._without_ontologies(members)))
        known = set(members)
        for rows in self._batches(resources):
            attached = _labels_and_notes(rows) - known
            known |= attached
            resources.extend(filter(None, map(_iri, sorted(attached))))
            yield from self._triples(rows)
        if count_rows(self._client, self._members) != len(members):
            raise RemoteError(self._url, _("the vocabulary changed meanwhile; harvest it again"))

    def _list_members(self) -> set[RemoteTerm]:
        total = count_rows(self._client, self._members)
        members = self._walk_members(total)
        if len(members) != total:  # the store does not compare IRIs in the order that it sorts them
            return self._listed(self._members)
        return members

    def _listed(self, query: str) -> set[RemoteTerm]:
        table = completed(self._client, query, select(self._client, query))
        return {cell for (cell,) in table.rows if cell}

    def _without_ontologies(self, members: set[RemoteTerm]) -> set[RemoteTerm]:
        """Leaves out the bundled ontologies, which are in any graph that `kg publish` wrote."""
        if bundled := members & _bundled():
            return members - (bundled - self._listed(knowledge.query("remote/notations")))
        return members

    def _walk_members(self, total: int) -> set[RemoteTerm]:
        members: set[RemoteTerm] = set()
        last: NamedNode | None = None
        size = PAGE_SIZE
        while len(members) < total:
            if last is None:
                query = nested("first", self._members, limit=size)
            else:
                query = nested("after", self._members, limit=size, last=last)
            try:
                page = [cell for (cell,) in select(self._client, query).rows if cell]
            except TooCostly:
                if size == 1:
                    raise
                size //= 2
                continue
            last = next(filter(None, map(_iri, reversed(page))), None)
            if last is None or members.issuperset(page):
                break
            members.update(page)
        return members

    def _addressable(self, members: set[RemoteTerm]) -> Iterator[NamedNode]:
        for cell in sorted(members):
            if iri := _iri(cell):
                yield iri
            else:
                place = cell.value if cell.kind == "uri" else _("a blank node")
                self._on_problem(InputError(self._url, _("left out: it has no valid IRI"), place))

    def _batches(self, resources: list[NamedNode]) -> Iterator[list[RemoteRow]]:
        """Batches shrink when the store cuts a reply, and grow back when it does not."""
        self.resources, size = 0, BATCH_SIZE
        while batch := resources[self.resources : self.resources + size]:
            try:
                rows = self._describe(batch)
            except TooCostly:
                if len(batch) == 1:
                    raise
                size = len(batch) // 2
                continue
            yield rows
            self.resources += len(batch)
            self._on_progress(self.resources, len(resources))
            size = min(size + size // 8 + 1, BATCH_SIZE)

    def _describe(self, batch: list[NamedNode]) -> list[RemoteRow]:
        query = bind(knowledge.query("remote/describe"), resources=batch)
        rows = self._whole(query, batch)
        owners = {subject for subject, _, value in rows if value and value.kind == "bnode"}
        resources = [iri for iri in batch if RemoteTerm("uri", iri.value) in owners]
        for deeper in ("describe-blank", "describe-deeper"):
            if _has_undescribed_blank_node(rows):
                query = nested(deeper, query, resources=resources)
                rows = self._whole(query, batch)
        if _has_undescribed_blank_node(rows):
            cause = _("a blank node is empty, or nested too deep to fetch")
            place = joined(resources[:5], pgettext("between resources", " or "))
            self._on_problem(InputError(self._url, cause, place))
        return rows

    def _whole(self, query: str, batch: list[NamedNode]) -> list[RemoteRow]:
        table = select(self._client, query)
        if len(batch) == 1:
            return completed(self._client, query, table).rows
        if table.is_capped or count_rows(self._client, query) != len(table.rows):
            raise TooCostly(self._url, _("the store cut its reply"))
        return table.rows

    def _triples(self, rows: list[RemoteRow]) -> list[Triple]:
        triples = []
        for row in rows:
            try:
                # Two replies may give one label to different blank nodes.
                triples.append(_triple(row, blank_prefix=f"r{self.resources}"))
            except ValueError as error:
                place = " ".join(cell.value for cell in row if cell)
                cause = _("triple left out: {cause}", cause=library_cause(error))
                self._on_problem(InputError(self._url, cause, place))
        self.triples += len(triples)
        return sorted(triples, key=str)


def _bundled() -> set[RemoteTerm]:
    subjects = {quad.subject for path in knowledge.ontology_files() for quad in parse(path=path)}
    iris = (subject.value for subject in subjects if isinstance(subject, NamedNode))
    return {RemoteTerm("uri", iri) for iri in iris if iri.startswith(BASE)}


def _iri(cell: RemoteTerm) -> NamedNode | None:
    return as_iri(cell.value) if cell.kind == "uri" else None


def _triple(row: RemoteRow, *, blank_prefix: str) -> Triple:
    match [cell.to_term(blank_prefix) for cell in row if cell]:
        case [NamedNode() | BlankNode() as subject, NamedNode() as predicate, value]:
            return Triple(subject, predicate, value)
    raise ValueError(_("not a subject, a predicate and an object"))


def _labels_and_notes(rows: list[RemoteRow]) -> set[RemoteTerm]:
    return {
        value
        for _, link, value in rows
        if link and value and value.kind == "uri" and _LINK_TO_PART.search(link.value)
    }


def _has_undescribed_blank_node(rows: list[RemoteRow]) -> bool:
    described = {subject for subject, _, _ in rows}
    return any(value and value.kind == "bnode" and value not in described for _, _, value in rows)
