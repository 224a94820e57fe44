"""What holds of every page."""

import random
from urllib.parse import quote, urljoin, urlsplit

import pytest

SAMPLE = "https://rameau-kg.example/sample/"
RESOURCES = [
    "sample/jazz",
    "domain/780",
    "def/code",
    "shape/rvm-place",
    "udc/notation/94%2881%29",
]
PAGES = [
    "/",
    "/search?q=musique",
    "/index",
    "/report",
    "/query",
    "/query?stored=domain-counts",
    "/workbench",
    "/workbench/code?heading=Art+dogon",
    "/workbench/code?list=Jazz%0AOr",
    "/workbench/udc?notations=94(81)%0A94(",
    "/workbench/dewey?numbers=709.81074%0Ax",
    "/workbench/rvm?subject=Amour&kind=common-noun&medium=cinema",
    "/workbench/reform?heading=France+--+Langues",
    *(f"/resource?uri={quote('https://rameau-kg.example/' + each, safe='')}" for each in RESOURCES),
]


@pytest.fixture(scope="module")
def proxied(sample, reader_of):
    return reader_of(sample, base_url="https://example.org/outils/rameau")


@pytest.mark.parametrize("lang", ["fr", "en"])
@pytest.mark.parametrize("path", PAGES)
def test_a_page_is_self_contained_and_labelled(reader, path, lang):
    reader.cookies.set("kg-lang", lang)
    page = reader.page(path)
    assert page.status == 200
    assert page.all("/html/@lang") == [lang]
    assert len(page.all("//h1")) == 1
    assert "default-src 'none'" in page.response.headers["content-security-policy"]
    assert not page.all("//script[not(@src)] | //style | //*[@style]")
    assert all(each.startswith("/static/") for each in page.all("//@src | //link/@href"))
    controls = "//*[self::input[not(@type='hidden')] or self::select or self::textarea]"
    assert not page.all(controls + "[not(@aria-label or ancestor::label)]")
    identifiers = page.all("//@id")
    assert len(identifiers) == len(set(identifiers))
    assert page.all("//aside[@class='sample']")


@pytest.mark.parametrize("path", PAGES)
def test_under_a_prefix_links_keep_it_and_lead_somewhere(proxied, path):
    page = proxied.page("/outils/rameau" + path)
    targets = page.all("//@href | //@src | //@action | //@data-suggest | //@data-resource")
    assert all(each.startswith("/outils/rameau/") for each in targets if each.startswith("/"))
    links = {each for each in page.all("//main//@href") if not urlsplit(each).scheme}
    for link in random.Random(7).sample(sorted(links), min(len(links), 6)):
        assert proxied.get(urljoin("/outils/rameau" + path, link)).status_code == 200, link


def test_the_language_cookie_keeps_to_the_prefix(proxied):
    assert "Path=/outils/rameau" in proxied.get("/?lang=en").headers["set-cookie"]


def test_static_files_are_kept_only_under_their_version(reader):
    sheet = reader.page("/").all("//link[@rel='stylesheet']/@href")[0]
    assert "immutable" in reader.get(sheet).headers["cache-control"]
    assert reader.get(sheet.partition("?")[0]).headers["cache-control"] == "no-cache"
    assert reader.get("/static/visit.py").status_code == 404


def test_pages_are_not_in_openapi(reader):
    paths = reader.get("/openapi.json").json()["paths"]
    assert "/api/search" in paths
    assert not {urlsplit(path).path for path in PAGES} & set(paths) - {"/resource"}


@pytest.mark.parametrize("path", ["/nowhere", "/def/nothing", "/resource?uri=<b>x</b>"])
def test_a_person_gets_a_404_page_and_a_program_json(reader, path):
    page = reader.page(path)
    assert (page.status, page.text("//h1")) == (404, "Page not found")
    assert page.all("//main//input[@name='q']") and not page.all("//main//b")
    assert "detail" in reader.get(path, headers={"Accept": "*/*"}).json()


def test_the_api_answers_json_even_to_a_browser(reader):
    assert "detail" in reader.get("/api/concept", params={"uri": SAMPLE + "nothing"}).json()


def test_an_unloaded_ark_leads_to_the_bnf_and_nothing_else_is_linked(reader):
    outside = "//main//@href[starts-with(., 'http')]"
    ark = "/ark:/12148/cb11932496x"
    assert reader.page(ark).all(outside) == ["https://data.bnf.fr" + ark]
    assert reader.resource("https://example.org/x").all(outside) == []


def test_junk_in_any_field_gives_a_page(reader):
    junk = ["", "-1", "9" * 30, "\x00", "<i>'\"", "²", "$a$", " -- ", "(((", "é" * 3000, "{x}", "|"]
    fields = {
        "/search": "q domain kind vocabulary offset lang",
        "/index": "letter domain kind offset",
        "/report": "severity rule q offset download",
        "/query": "stored p.code download",
        "/workbench/code": "heading broader list",
        "/workbench/udc": "notations scheme sort",
        "/workbench/dewey": "numbers",
        "/workbench/rvm": "subject kind medium place form term fields",
        "/workbench/reform": "heading",
    }
    draw = random.Random(7)
    for path, names in fields.items():
        for text in junk:
            first, *others = names.split()
            for leading in (text, ""):
                page = reader.page(
                    path, **{first: leading}, **{n: draw.choice(junk) for n in others}
                )
                assert page.status in (200, 400), page.response.url
                assert not page.all("//i")
