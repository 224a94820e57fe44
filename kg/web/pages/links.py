"""What a page needs that hangs only on its language and on the path that the site is under."""

from collections.abc import Callable
from functools import cache
from urllib.parse import urlencode

from jinja2.environment import TemplateModule

from kg.core.translation import Language
from kg.web.pages.assets import assets
from kg.web.pages.language import wording
from kg.web.pages.templating import TEMPLATES
from kg.web.representations import resource_route

_written_once: dict[tuple[str, ...], str] = {}


class SiteLinks:
    def __init__(self, prefix: str, lang: Language) -> None:
        self.prefix = prefix
        self.lang = lang
        self.say = wording(lang)

    def href(self, route: str, /, **parameters: object) -> str:
        given = {name: value for name, value in parameters.items() if value}
        return self.prefix + route + (f"?{urlencode(given)}" if given else "")

    def resource(self, iri: str, /, **parameters: str) -> str:
        address = self.prefix + resource_route(iri)
        return f"{address}&{urlencode(parameters)}" if parameters else address

    def asset(self, name: str) -> str:
        return f"{self.prefix}/static/{name}?v={assets()[name].version}"

    def once(self, *name: str, caller: Callable[[], str]) -> str:
        """A part of a template that is the same on every page that gives it this `name`."""
        key = (self.lang, self.prefix, *name)
        if key not in _written_once:
            _written_once[key] = caller()
        return _written_once[key]


@cache
def parts(prefix: str, lang: Language) -> TemplateModule:
    links = SiteLinks(prefix, lang)
    return TEMPLATES.get_template("parts.html").make_module({"links": links, "t": links.say})
