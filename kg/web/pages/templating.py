"""The templates, and what they are given that does not depend on the request."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from urllib.parse import urlencode

import jinja2
from babel import Locale

from kg.core.errors import KgError
from kg.core.namespaces import PREFIXES, SH
from kg.core.translation import LANGUAGES, Language, Message, _, in_language, ngettext, pgettext
from kg.services.concepts.statements import short_name
from kg.services.validation.report import Finding
from kg.web.context import resource_route
from kg.web.negotiation import language_tag
from kg.web.pages.assets import assets
from kg.web.pages.language import Wording

_written_once: dict[tuple[str, ...], str] = {}


class FormError(KgError):
    """A fault in how a form was filled in. Its message is a whole sentence."""


def is_web_address(iri: str) -> bool:
    """Whether an IRI is safe to link to. Data may hold any IRI, even a `javascript:` one."""
    return bool(re.match(r"(?i)https?://[^\s/]", iri))


def is_at_bnf(iri: str) -> bool:
    return iri.startswith(("http://data.bnf.fr/", "https://data.bnf.fr/"))


def advice(finding: Finding, lang: str) -> str:
    """A finding's message without its opening heading, which the pages show separately."""
    message = finding.message(lang)
    before, _, after = message.partition(finding.label or message)
    if len(before) > 2 or not (joint := re.match(r"\W{0,3}: ", after)):
        return message
    rest = after[joint.end() :]
    return rest[:1].upper() + rest[1:] if re.match(r"[^\W\d]+[ ’']", rest) else rest


@cache
def templates(lang: Language) -> jinja2.Environment:
    """The templates, with functions and filters that write in one language. Values are escaped."""
    wording = Wording(lang)

    def translating(make: Callable[..., Message]) -> Callable[..., str]:
        return lru_cache(4_000)(lambda *texts, **values: wording.say(make(*texts, **values)))

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("kg.web.pages"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        auto_reload=False,
    )
    environment.tests.update(
        web_address=is_web_address,
        at_bnf=is_at_bnf,
        form_error=lambda problem: isinstance(problem, FormError),
    )
    environment.filters.update(
        translate=wording.say,
        prose=wording.prose,
        number=wording.number,
        date=wording.date,
        localised=lambda texts: in_language(texts, lang, "en"),
        named=lambda name, names: names.get(name, name),
        tag=language_tag,
        advice=advice,
        prefixed=lambda iri: short_name(iri, PREFIXES | {"sh": SH.iri}),
    )
    environment.globals.update(
        _=translating(_),
        ngettext=translating(ngettext),
        pgettext=translating(pgettext),
        languages={each: _own_name(each) for each in LANGUAGES},
    )
    environment.globals["names"] = environment.get_template("names.html").module
    return environment


def _own_name(language: Language) -> str:
    """What the speakers of a language call it, with a capital: "Français"."""
    name = Locale.parse(language).display_name or language
    return name[0].upper() + name[1:]


class SiteLinks:
    """Writes the addresses of a site that is under the path `prefix`."""

    def __init__(self, prefix: str, lang: Language) -> None:
        self.prefix = prefix
        self.lang = lang

    def href(self, route: str, /, **parameters: object) -> str:
        given = {name: value for name, value in parameters.items() if value}
        return self.prefix + route + (f"?{urlencode(given)}" if given else "")

    def resource(self, iri: str, /, **parameters: str) -> str:
        address = self.prefix + resource_route(iri)
        return f"{address}&{urlencode(parameters)}" if parameters else address

    def asset(self, name: str) -> str:
        return f"{self.prefix}/static/{name}?v={assets()[name].version}"

    def once(self, *name: str, caller: Callable[[], str]) -> str:
        """Render a `{% call %}` block only the first time, for each `name`, language and prefix."""
        key = (self.lang, self.prefix, *name)
        if key not in _written_once:
            _written_once[key] = caller()
        return _written_once[key]


@cache
def parts(prefix: str, lang: Language) -> jinja2.environment.TemplateModule:
    """The macros of parts.html, which are evaluated once for each site and language."""
    links = SiteLinks(prefix, lang)
    return templates(lang).get_template("parts.html").make_module({"links": links})
