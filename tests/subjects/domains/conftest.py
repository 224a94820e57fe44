import pytest

from kg.store.transient import open_descriptions, open_files
from kg.subjects.domains.coder import Coder
from kg.subjects.domains.proposals import propose_codes


@pytest.fixture(scope="session")
def coder():
    """The rules and the word lists, with no vocabulary loaded."""
    with open_descriptions([]) as snapshot:
        yield Coder(snapshot)


@pytest.fixture
def vocabulary(turtle):
    """Write concepts given as `name=(label, "codes", "broader names", more Turtle)`."""

    def describe(name, label, codes="", broader="", more=""):
        label = label if label.startswith('"') else f'"{label}"@fr'
        lines = [f":{name} a skos:Concept", f"skos:prefLabel {label}"]
        lines += [f"skos:closeMatch <http://dewey.info/class/{code}/>" for code in codes.split()]
        lines += [f"skos:broader :{parent}" for parent in broader.split()]
        return " ; ".join(filter(None, [*lines, more])) + " .\n"

    return lambda **concepts: turtle("".join(describe(n, *row) for n, row in concepts.items()))


@pytest.fixture
def inferred(vocabulary):
    """The proposals for such concepts, by name."""

    def infer(audit=False, **concepts):
        with open_files([vocabulary(**concepts)]) as snapshot:
            proposals = propose_codes(snapshot, audit=audit)
        return {proposal.id.rpartition("/")[2]: proposal for proposal in proposals}

    return infer
