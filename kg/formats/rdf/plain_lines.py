"""The lines of N-Triples that are plainly valid, and already written as the store writes them.

They are most of a dump. Passing them by the parser, which reads all the others, halves the time.
"""

import re
from typing import NamedTuple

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
