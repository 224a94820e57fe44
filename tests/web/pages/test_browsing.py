import pytest

from kg.services.concepts.codes import domains
from kg.services.search import listing
from kg.web.pages.paging import Pager

HITS = "//ol[@class='hits']/li/span/a"
ENTRIES = "//ul[contains(@class, 'entries')]/li/a"


def test_the_chart_has_each_domain_to_scale(reader, sample):
    page, frame = reader.page("/"), domains(sample)
    assert page.texts("//*[@class='count']") == [str(domain.count) for domain in frame]
    widths = [float(each[:-1]) for each in page.all("//rect[@class='recorded']/@width")]
    largest = max(domain.count for domain in frame)
    assert widths == pytest.approx([100 * each.recorded / largest for each in frame], abs=0.01)
    assert page.texts("//ul[@class='figures']//b")[0] == str(listing.totals(sample).headings)


def test_search_ignores_accents_and_ranks_the_exact_match_first(reader):
    assert reader.page("/search", q="CINEMA").texts(HITS)[0] == "Cinéma"


def test_search_filters(reader):
    assert "Jazz" in reader.page("/search", q="jazz", domain="780").texts(HITS)
    page = reader.page("/search", q="jazz", domain="510")
    assert page.all("//option[@selected]/@value") == ["510"]
    assert "Nothing was found" in page.text()
    assert "/search?q=jazz" in page.all("//main//@href")
    notations = reader.page("/search", q="94", kind="notation", vocabulary="udc")
    assert set(notations.texts("//ol/li/small")) == {"Class number · UDC"}


def test_search_pages_do_not_overlap(reader):
    first = reader.page("/search", q="a")
    second = reader.page("/search" + first.all("//a[@rel='next']/@href")[0])
    assert len(first.all(HITS)) == 50
    assert second.all(HITS)
    assert not set(first.all(HITS + "/@href")) & set(second.all(HITS + "/@href"))


def test_the_index_opens_at_a_and_files_accents_with_their_letter(reader):
    assert reader.page("/index").texts("//nav[@class='letters']/a[@aria-current]") == ["A"]
    labels = reader.page("/index", letter="e").texts(ENTRIES)
    assert {label[0] for label in labels} == {"E", "É"}


def test_letters_keep_the_filters(reader):
    page = reader.page("/index", domain="780")
    [link] = page.all("//nav[@class='letters']/a[.='J']/@href")
    labels = reader.page("/index" + link).texts(ENTRIES)
    assert "Jazz" in labels and "Jeux" not in labels[1:]


def test_a_domain_lists_its_headings_and_downloads_them(reader, sample):
    page = reader.page("/domain/780")
    expected = [entry.label for entry in listing.headings(sample, domain="780", lang="en").items]
    assert page.text("//h1") == "780 Music"
    assert page.texts(ENTRIES) == expected
    assert page.texts("//nav[@class='paths']//a")[-1].startswith("700 ")
    [download] = page.all("//a[contains(@href, 'download')]/@href")
    assert len(reader.get(download).text.splitlines()) == 1 + len(expected)


@pytest.mark.parametrize(
    ("total", "offset", "numbers", "start"),
    [
        (0, 0, [], 0),
        (100, 100, [1], 0),
        (101, 150, [1, 2], 100),
        (400, 0, [1, 2, 3, 4], 0),
        (500, 0, [1, 2, 3, None, 5], 0),
        (5000, 10**9, [1, None, 48, 49, 50], 4900),
    ],
)
def test_pager(total, offset, numbers, start):
    pager = Pager.within(total, offset)
    assert (pager.numbers, pager.offset) == (numbers, start)
