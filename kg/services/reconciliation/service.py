"""The answers of the reconciliation service."""

from dataclasses import replace
from importlib.metadata import version

from kg.core.errors import InputError
from kg.core.namespaces import BNF_ARK, KG, SKOS
from kg.core.snapshot import Snapshot
from kg.core.text import fold
from kg.services.reconciliation import columns, matching, messages
from kg.services.reconciliation.messages import Named
from kg.services.search.finder import search
from kg.store.index.entries import RAMEAU, ConceptKind, IndexEntry, Scope

MAX_CANDIDATES = 50
MAX_CELL = 1_000
_SUGGESTIONS = 20
_BATCH_SIZE = 50

ANY_HEADING = Named(id="heading", name="Any heading")
RAMEAU_HEADING = Named(id=RAMEAU, name="RAMEAU heading")
TYPES = {
    kind: Named(id=kind.value, name=name)
    for kind, name in {
        ConceptKind.TOPIC: "Topic",
        ConceptKind.PLACE: "Place",
        ConceptKind.TIME: "Period",
        ConceptKind.FORM: "Genre or form",
        ConceptKind.PERSON: "Person",
        ConceptKind.BODY: "Corporate body",
        ConceptKind.TITLE: "Title",
        ConceptKind.DOMAIN: "Domain",
        ConceptKind.NOTATION: "Notation",
    }.items()
}
ALL_TYPES = [ANY_HEADING, RAMEAU_HEADING, *TYPES.values()]
_GENERAL_TYPES = {ANY_HEADING.id, RAMEAU, "", "concept", "skos:Concept", SKOS.Concept.value}


def manifest(base: str) -> messages.Manifest:
    def at(path: str) -> dict[str, str]:
        return {"service_url": f"{base}/reconcile", "service_path": path}

    flyout = {"flyout_service_url": f"{base}/reconcile", "flyout_service_path": "/flyout?id=${id}"}
    limit = {"name": "limit", "label": "Limit", "type": "number", "help_text": "0 gives all values"}
    return messages.Manifest(
        versions=["0.1", "0.2"],
        name="RAMEAU (rameau-kg)",
        identifierSpace=BNF_ARK,
        schemaSpace=KG.iri,
        serviceVersion=version("rameau-kg"),
        batchSize=_BATCH_SIZE,
        defaultTypes=ALL_TYPES,
        view={"url": base + "/resource?uri={{id}}"},
        preview={"url": base + "/reconcile/preview?id={{id}}", "width": 420, "height": 220},
        suggest={
            "entity": at("/suggest/entity") | flyout,
            "type": at("/suggest/type"),
            "property": at("/suggest/property"),
        },
        extend={
            "propose_properties": {**at("/properties")},
            "property_settings": [{**limit, "default": 0}],
        },
    )


def answer(snapshot: Snapshot, queries: messages.Queries) -> messages.Answers:
    return messages.Answers(
        {
            key: messages.Candidates(result=[_written(each) for each in _find(snapshot, query)])
            for key, query in queries.root.items()
        }
    )


def _find(snapshot: Snapshot, query: messages.MatchQuery) -> list[matching.Candidate]:
    text = query.query or ""
    if len(text) > MAX_CELL:  # no heading; and one such cell must not fail its whole batch
        return []
    limit = min(max(int(query.limit or 10), 1), MAX_CANDIDATES)
    clues, kinds = _clues(query), _kinds(query.type)
    found = []
    if kinds is not None and not (query.type_strict == "all" and len(kinds) > 1):
        only = query.type in (RAMEAU, [RAMEAU])
        found = matching.reconcile(
            snapshot, text, kinds=kinds, rameau_only=only, clues=clues, limit=limit
        )
    if query.type_strict != "should" or kinds == () or any(each.sure for each in found):
        return found
    # The heading may exist with another kind, or with none: offer it, for a person to decide.
    shown = {each.entry.id for each in found}
    found += [
        replace(each, score=min(each.score, matching.BEST_GUESS), match=False)
        for each in matching.reconcile(snapshot, text, clues=clues, limit=limit)
        if each.sure and each.entry.id not in shown
    ]
    return sorted(found, key=lambda each: -each.score)[:limit]


def _kinds(types: str | list[str] | None) -> tuple[ConceptKind, ...] | None:
    """Empty for any heading; None if no type is known."""
    names = {types} if isinstance(types, str) else set(types or ())
    if not names or names & _GENERAL_TYPES:
        return ()
    return tuple(kind for kind in TYPES if kind in names) or None


def _clues(query: messages.MatchQuery) -> dict[str, list[str]]:
    clues: dict[str, list[str]] = {}
    for clue in query.properties:
        values = clue.v if isinstance(clue.v, list) else [] if clue.v is None else [clue.v]
        texts = [_text(value)[:MAX_CELL] for value in values]
        name = columns.COLUMNS[clue.pid].clue if clue.pid in columns.COLUMNS else None
        if name:
            clues.setdefault(name, []).extend(text for text in texts if text.strip())
    return {name: values[: messages.MAX_VALUES] for name, values in clues.items()}


def _text(value: messages.ClueValue) -> str:
    if isinstance(value, messages.Reference):
        return value.id
    # A spreadsheet turns the code 020 into 20.0.
    return str(value).removesuffix(".0")


def _written(candidate: matching.Candidate) -> messages.CandidateReply:
    entry = candidate.entry
    return messages.CandidateReply(
        id=entry.id,
        name=entry.label,
        description=_summary(entry),
        score=candidate.score,
        match=candidate.match,
        type=_types(entry),
    )


def _types(entry: IndexEntry) -> list[Named]:
    # The general type comes first, so that OpenRefine proposes it for a column of mixed kinds.
    general = [] if entry.kind in (ConceptKind.DOMAIN, ConceptKind.NOTATION) else [ANY_HEADING]
    general += [RAMEAU_HEADING] if entry.vocabulary == RAMEAU else []
    return [*general, TYPES[entry.kind]] if entry.kind in TYPES else general


def _summary(entry: IndexEntry) -> str:
    codes = " ".join(entry.codes) + (" (inferred)" if entry.inferred else "")
    withdrawn = "withdrawn" if entry.deprecated else ""
    return " · ".join(
        filter(None, (entry.vocabulary, entry.kind, entry.notation, codes, withdrawn))
    )


def extend(snapshot: Snapshot, query: messages.ExtensionQuery) -> messages.Extension:
    limits = {wanted.id: _limit(wanted) for wanted in query.properties}
    if unknown := sorted(limits.keys() - columns.COLUMNS.keys()):
        known = ", ".join(columns.COLUMNS)
        raise InputError("extend", f"no property is called {unknown[0]!r}; there are {known}")
    rows = {
        iri: {
            name: [_cell(cell) for cell in cells[: limits[name]]]
            for name, cells in columns.fetch(snapshot, iri, list(limits)).items()
        }
        for iri in dict.fromkeys(query.ids)
    }
    return messages.Extension(meta=[_heading(wanted.id) for wanted in query.properties], rows=rows)


def _limit(wanted: messages.WantedProperty) -> int | None:
    written = str((wanted.settings or {}).get("limit", ""))[:9]  # it may come as text
    return (int(written) or None) if written.isdecimal() else None


def _heading(name: str) -> messages.ColumnHeader:
    column = columns.COLUMNS[name]
    holds = TYPES.get(column.holds, ANY_HEADING) if column.holds else None
    return messages.ColumnHeader(id=name, name=column.name, type=holds)


def _cell(cell: columns.ColumnValue) -> dict[str, str]:
    if isinstance(cell, str):
        return {"str": cell}
    return (
        {"str": cell.label}
        if cell.kind is ConceptKind.ABSENT
        else {"id": cell.id, "name": cell.label}
    )


def suggest_entities(
    snapshot: Snapshot, prefix: str, type_: str, cursor: int
) -> messages.Suggestions:
    scope = Scope(
        kinds=_kinds(type_) or (),
        vocabularies=(RAMEAU,) if type_ == RAMEAU else (),
        headings_only=type_ == ANY_HEADING.id,
    )
    hits = search(snapshot, prefix, scope=scope, limit=_SUGGESTIONS, offset=cursor).results
    return messages.Suggestions(
        result=[
            messages.Suggestion(
                id=hit.id, name=hit.label, description=_summary(hit), notable=_types(hit)
            )
            for hit in hits
        ]
    )


def properties() -> list[Named]:
    return [Named(id=name, name=column.name) for name, column in columns.COLUMNS.items()]


def suggest_among(choices: list[Named], prefix: str, cursor: int) -> messages.Suggestions:
    kept = [each for each in choices if fold(prefix) in fold(f"{each.id} {each.name}")]
    return messages.Suggestions(
        result=[messages.Suggestion(id=each.id, name=each.name) for each in kept[cursor:]]
    )
