"""N-Triples and N-Quads, read so that a faulty line costs no other.

Most lines of a dump are plainly valid, and already written as the store writes them. They go
round the parser, which halves the time.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyoxigraph import Quad, RdfFormat, parse

from kg.core.errors import InputError, OnProblem
from kg.formats.encodings.stream import utf8_blocks
from kg.formats.inputs import InputFile
from kg.formats.rdf.parser import CUT_SHORT, MAX_FAULTS_IN_A_ROW, cause_of

_SAFE = r"[A-Za-z0-9._~:/?=&,;+@!$'()*-]*+"
_IRI = rf"<https?://[A-Za-z0-9.-]++(?:/{_SAFE})?+(?:#{_SAFE})?+>"
_LITERAL = (
    r'"[^"\\\x00-\x1f\x7f\ufffe\uffff]*+"'
    r"(?:@[a-z]{2,3}|\^\^<http://www\.w3\.org/2001/XMLSchema#(?!string>)[A-Za-z]++>)?+"
)
_SAID = rf"[ \t]{_IRI}[ \t](?:{_IRI}|{_LITERAL})[ \t]\.\n"
_RUN = re.compile(rf"^({_IRI}){_SAID}(?:\1{_SAID})*+", re.MULTILINE)


class Sifted(NamedTuple):
    runs: list[str]
    """Plain lines that follow each other and share a subject, without their last ` .`."""
    rest: str
    """The text with those lines left blank."""


def sift(text: str) -> Sifted:
    runs: list[str] = []

    def take(run: re.Match[str]) -> str:
        runs.append(run[0].replace("\t", " ")[:-3])
        return "\n" * run[0].count("\n")

    return Sifted(runs, _RUN.sub(take, text))


# In bytes: a little less than the parser holds of one term.
LONGEST_LINE = 16_000_000


class LineParser:
    """Iterates over a source's valid quads. Runs of plain lines come as text."""

    def __init__(self, source: InputFile, on_problem: OnProblem) -> None:
        self.name = source.name
        self.line = 1
        """The first of those being read."""
        self._blocks = utf8_blocks(source, on_problem)
        self._on_problem = on_problem
        self._faults: list[InputError] = []
        self._in_a_row = 0

    def __iter__(self) -> Iterator[Quad | str]:
        statements = 0
        for text in self._whole_lines(self._blocks):
            runs, rest = sift(text)
            try:
                quads = list(parse(rest, RdfFormat.N_QUADS))
                self._in_a_row = 0
            except SyntaxError:
                runs, quads = [], list(self._one_by_one(text))
            statements += len(quads) + sum(run.count("\n") + 1 for run in runs)
            yield from (*runs, *quads)
            self.line += rest.count("\n")
        if len(self._faults) > statements:
            raise self._faults[0]
        for fault in self._faults:
            self._on_problem(fault)

    def _whole_lines(self, blocks: Iterable[bytes]) -> Iterator[str]:
        waiting = bytearray()
        for block in blocks:
            # A carriage return at the very end may be half of a line end.
            end = max(block.rfind(b"\n"), block.rfind(b"\r", 0, -1)) + 1
            if end:
                yield _text(waiting + block[:end])
                waiting.clear()
            waiting += block[end:]
            if len(waiting) > LONGEST_LINE:
                raise InputError(self.name, "a line is too long", f"line {self.line}")
        yield _text(waiting)

    def _one_by_one(self, text: str) -> Iterator[Quad]:
        """Given several lines, the parser would read on from an unclosed quote into the next."""
        for number, line in enumerate(text.split("\n"), self.line):
            try:
                quads = list(parse(line, RdfFormat.N_QUADS))
            except SyntaxError as error:
                fault = InputError(self.name, cause_of(error), f"line {number}")
                self._faults.append(fault)
                self._in_a_row += 1
                is_cut_short = "\n" not in text and error.msg.endswith(CUT_SHORT)
                if is_cut_short or self._in_a_row > MAX_FAULTS_IN_A_ROW:
                    raise fault from error
            else:
                self._in_a_row = 0 if quads else self._in_a_row
                yield from quads


def _text(lines: bytearray) -> str:
    text = lines.decode()
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
