"""The template environment, which escapes every value."""

import re

import jinja2

from kg.core.namespaces import PREFIXES, SH
from kg.services.concepts.statements import short_name
from kg.services.validation.report import Finding


def is_web_address(iri: str) -> bool:
    """Data may hold any IRI, `javascript:` included. Only these become links."""
    return bool(re.match(r"(?i)https?://[^\s/]", iri))


def is_at_bnf(iri: str) -> bool:
    return iri.startswith(("http://data.bnf.fr/", "https://data.bnf.fr/"))


def advice(finding: Finding, lang: str) -> str:
    """A finding's message without its opening heading, which the pages show apart."""
    message = finding.message(lang)
    before, _, after = message.partition(finding.label or message)
    if len(before) > 2 or not (joint := re.match(r"\W{0,3}: ", after)):
        return message
    rest = after[joint.end() :]
    return rest[:1].upper() + rest[1:] if re.match(r"[^\W\d]+[ ’']", rest) else rest


def prefixed(iri: str) -> str:
    return short_name(iri, PREFIXES | {"sh": SH.iri})


TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("kg.web.pages"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    auto_reload=False,
)
TEMPLATES.tests.update(web_address=is_web_address, at_bnf=is_at_bnf)
TEMPLATES.filters.update(advice=advice, prefixed=prefixed)
