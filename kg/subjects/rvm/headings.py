"""The heading that a field holds, apart from its control subfields and its final stop."""

import re
from collections.abc import Sequence

from pyoxigraph import NamedNode

from kg.core.namespaces import mint
from kg.formats.marc.record import Field, Subfield

SUBDIVISIONS = frozenset("vxyz")

_ABBREVIATION = re.compile(r"(?:\b(?:etc|[A-ZÉ]|[Ii]nc|[Ll]td|Jr|Sr|Bros|Co)|\.\.)\.$")


def is_rvm(field: Field) -> bool:
    return field.tag.startswith("6") and field.indicators[1:2] == "6"


def is_control(subfield: Subfield, tag: str) -> bool:
    """Links, sources and relator terms. In a meeting's name, $e is a unit and $j the relator."""
    return not subfield.code.isalpha() or subfield.code == ("j" if tag == "611" else "e")


def heading_of(field: Field) -> tuple[Subfield, ...]:
    parts = [subfield for subfield in field.subfields if not is_control(subfield, field.tag)]
    if not parts:
        return ()
    *others, (code, last) = parts
    last = without_stop(last)
    return (*others, Subfield(code, last)) if last else tuple(others)


def without_stop(text: str) -> str:
    """
    >>> without_stop("Congrès."), without_stop("Romans, nouvelles, etc.")
    ('Congrès', 'Romans, nouvelles, etc.')
    """
    text = text.rstrip(" ,;")
    return text if _ABBREVIATION.search(text[-8:]) else text.rstrip(" .")


def label_of(parts: Sequence[Subfield]) -> str:
    spaced = ((" -- " if code in SUBDIVISIONS else " ") + value for code, value in parts[1:])
    return "".join((parts[0].value, *spaced)) if parts else ""


def heading_iri(label: str) -> NamedNode:
    return mint("rvm", "heading", label.replace("’", "'"))
