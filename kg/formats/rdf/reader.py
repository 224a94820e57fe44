"""RDF files read into statements grouped by subject."""

import hashlib
import re
import unicodedata
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from pyoxigraph import DefaultGraph, RdfFormat, parse

from kg.core.errors import InputError, OnProblem
from kg.formats.inputs import InputFile
from kg.formats.rdf.line_parser import LineParser
from kg.formats.rdf.parser import RdfParser, base_of

# In characters.
BATCH_SIZE = 6_000_000

_LITERAL = re.compile(r'"(?:[^"\\]|\\.)*"')


class Statements(NamedTuple):
    """N-Quads about one resource. A file may say more about it further on."""

    iri: str
    text: str


def read_rdf(source: InputFile, syntax: RdfFormat, on_problem: OnProblem) -> Iterator[Statements]:
    is_by_line = syntax == RdfFormat.N_QUADS
    parser = LineParser(source, on_problem) if is_by_line else RdfParser(source, syntax, on_problem)
    blank_nodes = BlankNodes()
    for batch in _batches(parser):
        by_subject: dict[str, list[str]] = defaultdict(list)
        for statement in batch.statements if is_by_line else batch.valid(on_problem):
            subject = statement[: statement.index(" ")]
            if "_:" not in statement or not blank_nodes.hold(subject, statement):
                by_subject[subject].append(statement)
        for subject, statements in by_subject.items():
            yield _joined(subject, statements)
    for subject, statements in blank_nodes.by_owner(f"<{base_of(source)}>"):
        yield _joined(subject, statements)


def _joined(subject: str, statements: list[str]) -> Statements:
    text = _n_quads(statements)
    if not unicodedata.is_normalized("NFC", text):
        text = _LITERAL.sub(lambda literal: unicodedata.normalize("NFC", literal[0]), text)
    return Statements(subject[1:-1], text)


def _n_quads(statements: list[str]) -> str:
    return " .\n".join(statements) + " .\n"


class _Batch:
    def __init__(self, name: str) -> None:
        self.name = name
        self.statements: list[str] = []
        self.lines: list[int] = []

    def valid(self, on_problem: OnProblem) -> list[str]:
        """The statements whose IRIs and language tags are valid."""
        if not self.statements or _fault(self.statements) is None:
            return self.statements
        kept, reported = [], set()
        for statement, line in zip(self.statements, self.lines, strict=True):
            fault = _fault([statement])
            if fault is None:
                kept.append(statement)
            elif fault not in reported:
                reported.add(fault)
                on_problem(InputError(self.name, fault, f"line {line}"))
        return kept


def _fault(statements: list[str]) -> str | None:
    text = _n_quads(statements)
    try:
        deque(parse(text, RdfFormat.N_QUADS), maxlen=0)
    except SyntaxError as error:
        term = text[(error.offset or 1) - 1 : (error.end_offset or 0) - 1][:200]
        return f"{error.msg.partition(': ')[2]} in {term or statements[0][:200]}"
    return None


def _batches(parser: RdfParser | LineParser) -> Iterator[_Batch]:
    batch, default_graph = _Batch(parser.name), DefaultGraph()
    size = 0
    for item in parser:
        text = str(item)
        batch.statements.append(text)
        batch.lines.append(parser.line)
        if not isinstance(item, str) and item.graph_name != default_graph:
            # Rules, shapes and most queries read the default graph.
            batch.statements.append(str(item.triple))
            batch.lines.append(parser.line)
        size += len(text)
        if size >= BATCH_SIZE:
            yield batch
            batch, size = _Batch(parser.name), 0
    yield batch


# Literals and IRIs are matched only to be stepped over.
_BLANK_NODE = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>\s]*>|(_:[^\s)]+)')


def _blank_nodes(statement: str) -> list[str]:
    return [node for node in _BLANK_NODE.findall(statement) if node]


class BlankNodes:
    """Holds a file's statements with blank nodes until the whole of each is known."""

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
        """Each IRI with the statements that it reaches. The file owns those that none reaches."""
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
