import itertools
import json

import pytest

from kg.services.validation.engine import default_report
from kg.store.transient import open_files

SAMPLE = "https://rameau-kg.example/sample/"
EX = "http://example.org/"
MARKUP = """</title></text><script>alert("x")</script> & l'<b>"""


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    def concept(name, more="", label=None):
        return f":{name} a skos:Concept ; skos:prefLabel {json.dumps(label or name)}@fr {more} ."

    lines = [
        f"@prefix : <{EX}> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .",
        concept("wide", "; skos:related :markup"),
        *(concept(f"n{number:04}", "; skos:broader :wide") for number in range(5000)),
        concept("a", "; skos:broader :b"),
        concept("b", "; skos:broader :c"),
        concept("c", "; skos:broader :a"),
        concept("under", "; skos:broader :markup, :unloaded"),
        concept("alone"),
        concept(
            "markup",
            f"; skos:altLabel {json.dumps(MARKUP + '2')} ; skos:scopeNote {json.dumps(MARKUP)}"
            "; skos:exactMatch <javascript:alert(1)>, <https://www.example.org/a?b='c'>",
            MARKUP,
        ),
        "<javascript:alert(2)> a skos:Concept ; skos:prefLabel 'script'@fr .",
        ":thing :says <javascript:alert(3)> .",
    ]
    path = tmp_path_factory.mktemp("awkward") / "awkward.ttl"
    path.write_text("\n".join(lines), encoding="utf-8")
    with open_files([path]) as snapshot:
        yield snapshot


@pytest.fixture(scope="module")
def visitor(awkward, reader_of):
    return reader_of(awkward)


def test_an_inferred_code_comes_with_its_reasons_and_paths(reader):
    page = reader.resource(SAMPLE + "jazz")
    assert page.texts("//*[@id='codes']//*[@class='code inferred']") == ["780"]
    assert "confidence" in page.text("//*[@id='codes']")
    rule = page.all("//*[@class='reasons']//a/@href")[0]
    assert "SELECT" in reader.page(rule).text("//table")
    assert page.texts("//nav[@class='paths']/ol/li[last()]") == page.texts("//*[@id='broader']//li")


def test_a_code_outside_the_frame_is_shown_with_its_finding(reader):
    page = reader.resource(SAMPLE + "astronomie")
    assert "523 not in the frame recorded code" in page.text("//*[@id='codes']")
    assert "523" in page.text("//*[@id='findings']")


def test_a_merged_heading_names_its_successor(reader):
    page = reader.resource(SAMPLE + "art-cinematographique", follow="false")
    assert page.text("//main/p[contains(@class, 'notice')]").endswith("Use: Cinéma")


def test_a_notation_shows_its_components(reader):
    page = reader.resource("https://rameau-kg.example/udc/notation/94%2881%29")
    assert page.texts("//*[@id='parts']//dt") == ["94", "(81)"]
    assert page.texts("//*[@id='parts']//dd") == ["History", "Brazil"]


def test_a_term_shows_its_statements(reader):
    page = reader.page("/def/code")
    assert page.text("//p[@class='lead']")
    assert "rdf:type" in page.texts("//tbody//th")


def test_five_thousand_narrower_terms_are_paged(visitor):
    first, last = (visitor.resource(EX + "wide", offset=offset) for offset in (0, 4900))
    assert first.texts("//*[@id='narrower']//li") == [f"n{n:04}" for n in range(100)]
    assert last.texts("//*[@id='narrower']//li") == [f"n{n}" for n in range(4900, 5000)]
    assert last.text("//*[@class='range']") == "4,901 to 5,000 of 5,000"
    assert not last.all("//a[@rel='next']")
    assert "and 4,995 others" in last.texts("//svg//text")
    assert len(first.response.content) < 30_000


@pytest.mark.parametrize("name", ["wide", "under", "markup", "a"])
def test_the_drawing_has_no_overlap(visitor, name):
    page = visitor.resource(EX + name)
    _, _, width, height = map(int, page.all("//svg[@class='drawing']/@viewbox")[0].split())
    boxes = [[int(r.get(key)) for key in ("x", "y", "width", "height")] for r in page.all("//rect")]
    assert len(boxes) > 2
    assert all(0 <= x <= width - w and 0 <= y <= height - h for x, y, w, h in boxes)
    for (x, y, w, h), (x2, y2, w2, h2) in itertools.combinations(boxes, 2):
        assert x + w <= x2 or x2 + w2 <= x or y + h <= y2 or y2 + h2 <= y


def test_a_cycle_ends_and_is_named(visitor):
    page = visitor.resource(EX + "a")
    assert page.texts("//nav[@class='paths']//li") == ["c", "b"]
    assert "The hierarchy loops" in page.text()


def test_a_concept_alone_has_no_drawing_and_real_data_no_banner(visitor):
    page = visitor.resource(EX + "alone")
    assert page.text("//h1") == "alone"
    assert not page.all("//svg[@class='drawing'] | //aside[@class='sample']")


def test_an_unloaded_neighbour_is_no_link(visitor):
    page = visitor.resource(EX + "under")
    assert EX + "unloaded" in page.texts("//*[@id='broader']//li")
    assert not page.all("//a[contains(@href, 'unloaded')]")


def test_markup_in_a_label_stays_text(visitor):
    own, child = visitor.resource(EX + "markup"), visitor.resource(EX + "under")
    assert own.text("//h1") == MARKUP
    assert own.text("//head/title").startswith(MARKUP)
    assert MARKUP in child.texts("//svg//title")
    for page in (own, child, visitor.page("/search", q=MARKUP), visitor.page("/index", letter="T")):
        assert "&lt;script&gt;" in page.response.text
        assert not page.all("//script[not(@src)]")
        assert not any("<script" in value for value in page.response.headers.values())


def test_only_web_addresses_are_links(visitor):
    page = visitor.resource(EX + "markup")
    assert page.all("//*[@id='alignments']//@href") == ["https://www.example.org/a?b='c'"]
    assert "javascript:alert(1)" in page.texts("//*[@id='alignments']//dd")
    for each in (page, visitor.resource("javascript:alert(2)"), visitor.resource(EX + "thing")):
        assert each.status == 200
        assert not each.all("//@href[starts-with(., 'javascript')]")


def test_the_page_does_not_wait_for_validation(visitor, awkward):
    assert "still running" in visitor.resource(EX + "a").text("//*[@id='findings']")
    assert awkward.ready(default_report) is None


def test_real_concepts_all_render(real_data, reader_of):
    with open_files([real_data / "rameau" / "general.ttl"]) as snapshot:
        visitor = reader_of(snapshot)
        items = visitor.get("/api/headings", params={"limit": 1000}).json()["items"][::12]
        assert len(items) > 30
        for item in items:
            page = visitor.resource(item["id"], lang="fr")
            assert page.text("//h1") == " ".join(item["label"].split())
