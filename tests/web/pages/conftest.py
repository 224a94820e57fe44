import lxml.html
import pytest
from fastapi.testclient import TestClient

from kg.services.validation.engine import default_report
from kg.store.transient import open_sample
from kg.web.app import create_app

BROWSER = {"Accept": "text/html,application/xml;q=0.9,*/*;q=0.8", "Accept-Language": "en"}


class Page:
    """A reply, read as a browser would."""

    def __init__(self, response):
        assert response.headers["content-type"].startswith("text/html"), response.text[:300]
        self.response = response
        self.status = response.status_code
        self.root = lxml.html.fromstring(response.text)

    def all(self, xpath):
        return self.root.xpath(xpath)

    def texts(self, xpath):
        return [" ".join(node.text_content().split()) for node in self.all(xpath)]

    def text(self, xpath="//main"):
        [only] = self.texts(xpath)
        return only


class Reader(TestClient):
    def __init__(self, snapshot, **options):
        super().__init__(create_app(snapshot, **options), headers=BROWSER)

    def page(self, path, /, **parameters):
        return Page(self.get(path, params=parameters or None))

    def resource(self, iri, **parameters):
        return self.page("/resource", uri=iri, **parameters)

    def submit(self, path, /, files=None, **fields):
        return Page(self.post(path, data=fields, files=files))


@pytest.fixture(scope="session")
def reader_of():
    return Reader


@pytest.fixture(scope="package")
def sample():
    with open_sample(on_disk=True) as snapshot:
        snapshot.cached(default_report)
        yield snapshot


@pytest.fixture(scope="package")
def sample_reader(sample):
    return Reader(sample)


@pytest.fixture
def reader(sample_reader):
    sample_reader.cookies.clear()
    return sample_reader


@pytest.fixture(scope="session")
def catalogue():
    """MARCXML: a string to turn, one that stays, and one to review."""
    subdivisions = ["Vie intellectuelle", "Histoire", "Zzyzx &lt;b&gt;"]
    records = (
        f"""<record><leader>00000nam0 2200000   450 </leader>
        <controlfield tag="001">n{number}</controlfield>
        <datafield tag="200" ind1="1" ind2=" "><subfield code="a">Titre</subfield></datafield>
        <datafield tag="607" ind1=" " ind2=" "><subfield code="a">France</subfield>
        <subfield code="x">{text}</subfield><subfield code="2">rameau</subfield></datafield>
        </record>"""
        for number, text in enumerate(subdivisions, 1)
    )
    return f"<collection>{''.join(records)}</collection>".encode()
