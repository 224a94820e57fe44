"""The RDF syntax of a file, told from its first bytes and never from its name."""

import re

from pyoxigraph import RdfFormat, parse

from kg.formats.encodings.unicode import head_text
from kg.formats.inputs import HEAD_SIZE

_RDF_NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_XML = re.compile(r"<(?:\?|!--|!DOCTYPE|[\w.-]+(?::[\w.-]+)?\s+[\w:.-]+\s*=|rdf:RDF\b)")
# An XML tag with no attribute looks like an IRI, so look for a closing tag or a second element.
_BARE_XML = re.compile(r"""<[\w.:-]+>(?:[^"'<]|<[^<>/][^<>]*>)*</[\w.:-]+>|<[\w.-]+>\s*<\w+\s""")
_JSON = re.compile(r'\{\s*["}]|\[\s*\{')
_COMMENTS = re.compile(r"(?:\s*#[^\r\n]*)*\s*")
_DIRECTIVE = re.compile(r"@prefix|@base|(?i:prefix\s+[\w.-]*:|base\s*<)")
_STATEMENT = re.compile(r"(?:<[^<>\n]*>|_:\S+|\[|[\w-]*:\S*)\s*(?:<\w+:|a\s|[\w-]*:\w|\{)")


def rdf_format(head: bytes) -> RdfFormat | None:
    text = head_text(head)
    if _XML.match(text) or _BARE_XML.match(text):
        is_rdf = _RDF_NAMESPACE in text or "<rdf:RDF" in text
        return RdfFormat.RDF_XML if is_rdf and "<html" not in text.lower() else None
    if _JSON.match(text):
        return RdfFormat.JSON_LD if '"@' in text else None
    if len(head) == HEAD_SIZE:
        text = text[: text.rfind("\n") + 1] or text
    text = _COMMENTS.sub("", text, count=1)
    # TriG is Turtle with graphs, so one parser serves both.
    if _DIRECTIVE.match(text):
        return RdfFormat.TRIG
    statements, errors = _trial(text, RdfFormat.N_QUADS)
    if statements and (not errors or (statements >= errors and _trial(text, RdfFormat.TRIG)[1])):
        return RdfFormat.N_QUADS
    return RdfFormat.TRIG if statements or _STATEMENT.match(text) else None


def _trial(text: str, syntax: RdfFormat) -> tuple[int, int]:
    """How many statements parse, and how many lines do not."""
    parser = parse(text, syntax, lenient=True)
    statements = 0
    bad_lines: set[int | None] = set()
    while len(bad_lines) < 100:
        try:
            next(parser)
            statements += 1
        except StopIteration:
            break
        except SyntaxError as error:
            bad_lines.add(error.lineno)
    return statements, len(bad_lines)
