"""Checks that run ahead of the RDF parsers, on what those would accept or not survive."""

import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat

from kg.core.errors import InputError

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
