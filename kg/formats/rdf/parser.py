"""Turtle, RDF/XML and JSON-LD parsed statement by statement, with the line of each fault."""

import re
from collections.abc import Iterable, Iterator
from typing import IO, cast
from xml.parsers import expat

from pyoxigraph import Quad, RdfFormat, parse

from kg.core.errors import InputError, OnProblem
from kg.core.namespaces import mint
from kg.core.text import valid_unicode
from kg.formats.encodings.stream import utf8_blocks
from kg.formats.inputs import InputFile

# After a syntax error a Turtle parser has to guess where the next statement starts. That is
# worth it for a rare fault in a large dump; any more, and the file is the wrong one or broken.
STATEMENTS_PER_TURTLE_FAULT = 1_000
MAX_FAULTS_IN_A_ROW = 1_000

CUT_SHORT = ("Unexpected end", "end of file")
_POSITION = re.compile(r"^Parser error (?:at|between) line [^:]*: ")


def base_of(source: InputFile) -> str:
    return mint("file", valid_unicode(source.name)).value + "/"


def cause_of(error: SyntaxError) -> str:
    return " ".join(_POSITION.sub("", error.msg).split())[:300]


class RdfParser:
    """Iterates over a source's quads. Their IRIs and language tags may still be invalid.

    Terms are left unchecked, because a parser that meets a bad one drops the good statements
    around it.
    """

    def __init__(self, source: InputFile, syntax: RdfFormat, on_problem: OnProblem) -> None:
        self.name = source.name
        self._base = base_of(source)
        self._syntax = syntax
        self._on_problem = on_problem
        blocks = utf8_blocks(source, on_problem)
        if syntax == RdfFormat.RDF_XML:
            blocks = well_formed_xml(blocks, source.name)
        elif syntax == RdfFormat.JSON_LD:
            blocks = shallow_json(blocks, source.name)
        self._feed = _Feed(blocks)

    @property
    def line(self) -> int:
        """Where the last statement ends."""
        return self._feed.line

    def __iter__(self) -> Iterator[Quad]:
        feed = cast(IO[bytes], self._feed)
        parser = parse(feed, self._syntax, base_iri=self._base, lenient=True)
        faults: dict[str, InputError] = {}
        statements = statements_at_fault = in_a_row = 0
        while True:
            try:
                for quad in parser:
                    statements += 1
                    yield quad
                break
            except MemoryError as error:
                raise InputError(self.name, f"a term is too long ({error})") from error
            except SyntaxError as error:
                fault = self._fault(error)
                fault = faults.setdefault(fault.place, fault)
                in_a_row = in_a_row + 1 if statements == statements_at_fault else 1
                statements_at_fault = statements
                if not self._can_resume(error) or in_a_row > MAX_FAULTS_IN_A_ROW:
                    raise fault from error
        if len(faults) > statements // STATEMENTS_PER_TURTLE_FAULT:
            raise next(iter(faults.values()))
        for fault in faults.values():
            self._on_problem(fault)

    def _can_resume(self, error: SyntaxError) -> bool:
        is_cut_short = self._feed.ended and error.msg.endswith(CUT_SHORT)
        return self._syntax == RdfFormat.TRIG and not is_cut_short

    def _fault(self, error: SyntaxError) -> InputError:
        cause = cause_of(error)
        if "remote context" in cause.lower() or "LoadDocumentCallback" in cause:
            cause = "a remote JSON-LD context is never fetched; copy it into the file's @context"
        return InputError(self.name, cause, f"line {error.lineno or self._feed.line}")


class _Feed:
    """A file for the parser. Given a line at a time, the parser is always on line `line`."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self.line = 1
        self.ended = False
        self._pieces = self._lines(blocks)
        self._rest = b""

    def _lines(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        for block in blocks:
            for line in block.splitlines(keepends=True):
                yield line
                self.line += line.endswith(b"\n")

    def read(self, size: int) -> bytes:
        piece = self._rest or next(self._pieces, b"")
        self._rest = piece[size:]
        self.ended = not piece and size > 0
        return piece[:size]


MAX_ENTITY_LENGTH = 1_000
MAX_ENTITIES = 1_000
MAX_JSON_DEPTH = 100

_ENTITY = re.compile(r"&([^#;\s]+);")
_JSON_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_JSON_BRACKET = re.compile(rb"[\[\]{}]")


def well_formed_xml(blocks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Pass XML on once it is checked. The RDF/XML parser takes a truncated file for a whole one."""
    parser = expat.ParserCreate("utf-8")
    lengths: dict[str, int] = {}

    def declare(entity: str, is_parameter: bool, value: str | None, *rest: object) -> None:
        place = f"line {parser.CurrentLineNumber}"
        if value is None or is_parameter:
            raise InputError(name, f"the external or parameter entity {entity} is refused", place)
        lengths[entity] = len(value) + sum(lengths.get(use, 0) for use in _ENTITY.findall(value))
        if lengths[entity] > MAX_ENTITY_LENGTH or len(lengths) > MAX_ENTITIES:
            limits = f"{MAX_ENTITIES} entities of {MAX_ENTITY_LENGTH} characters"
            raise InputError(name, f"the entity {entity} passes the limit of {limits}", place)

    parser.EntityDeclHandler = declare
    try:
        for block in blocks:
            parser.Parse(block, False)
            yield block
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = f"bad XML: {expat.ErrorString(error.code)}"
        raise InputError(name, cause, f"line {error.lineno}") from error


def shallow_json(blocks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Pass JSON on unless it nests deep enough to exhaust the parser's stack."""
    depth, in_string, pending = 0, False, b""
    for block in blocks:
        text = _JSON_ESCAPE.sub(b"", pending + block)
        pending = b"\\" if text.endswith(b"\\") else b""
        pieces = text.split(b'"')
        for bracket in _JSON_BRACKET.findall(b"".join(pieces[in_string::2])):
            depth += 1 if bracket in b"[{" else -1
            if depth > MAX_JSON_DEPTH:
                raise InputError(name, f"the JSON nests more than {MAX_JSON_DEPTH} deep")
        in_string ^= len(pieces) % 2 == 0
        yield block
