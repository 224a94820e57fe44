"""RDF files read into statements grouped by subject."""

import hashlib
import re
import unicodedata
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyoxigraph import DefaultGraph, Quad, RdfFormat, parse

from kg.core.causes import library_cause
from kg.core.errors import InputError, OnProblem
from kg.core.translation import _
from kg.formats.inputs import InputFile
from kg.formats.rdf.parser import base_of, parse_document, parse_lines

BATCH_SIZE = 6_000_000  # In characters.

_LITERAL = re.compile(r'"(?:[^"\\]|\\.)*"')
# Literals and IRIs are matched only to be stepped over.
_BLANK_NODE = re.compile(_LITERAL.pattern + r"|<[^<>\s]*>|(_:[^\s)]+)")


class Statements(NamedTuple):
    """N-Quads about one resource. A file may say more about it further on."""

    iri: str
    text: str


def read_rdf(file: InputFile, syntax: RdfFormat, on_problem: OnProblem) -> Iterator[Statements]:
    if is_by_line := syntax == RdfFormat.N_QUADS:
        batches = _batches(parse_lines(file, on_problem))
    else:
        batches = _batches(parse_document(file, syntax, on_problem))
    blank_nodes = _BlankNodes()
    for batch, lines in batches:
        by_subject: dict[str, list[str]] = defaultdict(list)
        for statement in batch if is_by_line else _valid(batch, lines, file.name, on_problem):
            subject = statement[: statement.index(" ")]
            if "_:" not in statement or not blank_nodes.hold(subject, statement):
                by_subject[subject].append(statement)
        for subject, statements in by_subject.items():
            yield _joined(subject, statements)
    for subject, statements in blank_nodes.by_owner(f"<{base_of(file)}>"):
        yield _joined(subject, statements)


def _joined(subject: str, statements: list[str]) -> Statements:
    text = _n_quads(statements)
    if not unicodedata.is_normalized("NFC", text):
        text = _LITERAL.sub(lambda literal: unicodedata.normalize("NFC", literal[0]), text)
    return Statements(subject[1:-1], text)


def _n_quads(statements: list[str]) -> str:
    return " .\n".join(statements) + " .\n"


def _valid(batch: list[str], lines: list[int], name: str, on_problem: OnProblem) -> Iterator[str]:
    """The statements whose IRIs and language tags are valid. Each fault is reported once."""
    if not batch or _fault(batch) is None:
        yield from batch
        return
    reported = set()
    for statement, line in zip(batch, lines, strict=True):
        fault = _fault([statement])
        if fault is None:
            yield statement
        elif fault not in reported:
            reported.add(fault)
            on_problem(InputError(name, fault, _("line {number}", number=line)))


def _fault(statements: list[str]) -> str | None:
    text = _n_quads(statements)
    try:
        deque(parse(text, RdfFormat.N_QUADS), maxlen=0)
    except SyntaxError as error:
        term = text[(error.offset or 1) - 1 : (error.end_offset or 0) - 1][:200]
        cause = library_cause(error.msg.partition(": ")[2])
        return _("{cause} in {term}", cause=cause, term=term or statements[0][:200])
    return None


def _batches(parsed: Iterable[tuple[Quad | str, int]]) -> Iterator[tuple[list[str], list[int]]]:
    """The statements as text, with their line numbers, a batch at a time."""
    batch, lines, size = [], [], 0
    default_graph = DefaultGraph()
    for item, line in parsed:
        text = str(item)
        batch.append(text)
        lines.append(line)
        if not isinstance(item, str) and item.graph_name != default_graph:
            # It is copied into the default graph, which rules, shapes and most queries read.
            batch.append(str(item.triple))
            lines.append(line)
        size += len(text)
        if size >= BATCH_SIZE:
            yield batch, lines
            batch, lines, size = [], [], 0
    yield batch, lines


def _blank_nodes(statement: str) -> list[str]:
    return [node for node in _BLANK_NODE.findall(statement) if node]


class _BlankNodes:
    """Holds back the statements with blank nodes until the whole file has been read."""

    def __init__(self) -> None:
        self._statements: dict[str, list[str]] = defaultdict(list)
        self._names: dict[str, str] = {}

    def hold(self, subject: str, statement: str) -> bool:
        """Keep `statement` if it has a blank node."""
        if not _blank_nodes(statement):
            return False
        self._statements[subject].append(statement)
        return True

    def by_owner(self, file_iri: str) -> Iterator[tuple[str, list[str]]]:
        """Each IRI with the statements that its blank nodes lead to. The rest go to the file's."""
        for subject, statements in self._statements.items():
            if not subject.startswith("_:"):
                yield subject, self._closure(subject, statements)
        unowned = [
            statement
            for subject, statements in self._statements.items()
            if subject.startswith("_:") and subject not in self._names
            for statement in statements
        ]
        if unowned:
            yield file_iri, self._closure("", unowned)

    def _closure(self, owner: str, statements: list[str]) -> list[str]:
        """Follow the blank nodes, and name them from their content so that names are stable."""
        reached = list(statements)
        nodes: dict[str, None] = {}
        for statement in reached:
            for node in _blank_nodes(statement):
                if node not in nodes:
                    nodes[node] = None
                    reached += self._statements.get(node, ())
        content = "".join(_BLANK_NODE.sub(lambda m: "" if m[1] else m[0], s) for s in reached)
        digest = hashlib.sha256((owner + content).encode()).hexdigest()[:24]
        for position, node in enumerate(nodes):
            self._names.setdefault(node, f"_:b{digest}n{position}")
        return [
            _BLANK_NODE.sub(lambda match: self._names.get(match[1], match[0]), statement)
            for statement in dict.fromkeys(reached)
        ]
