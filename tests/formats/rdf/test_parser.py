"""N-Triples: passing plain lines by the parser changes nothing, and a fault costs one line."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat, parse

from kg.core.errors import InputError
from kg.formats.rdf.parser import sift
from kg.store.loading import FileReader
from kg.store.options import ReadOptions, ReadReport

XSD = "http://www.w3.org/2001/XMLSchema#"
START = "<http://example.org/a> <http://example.org/def#p> "
OBJECTS = [
    "<https://data.bnf.fr/ark:/12148/cb11931476k>",
    "<http://example.org/b?c=d&e#f>",
    '"Mœurs d’été"@fr',
    '"été"@fr-CA',
    '"_:b1 <a> ."',
    r'"d\u00E9coration \"murale\""@fr',
    f'"020"^^<{XSD}integer>',
    f'"020"^^<{XSD}string>',
]
LINES = [f"{START}{value} .\n" for value in OBJECTS]


def read(path, text):
    path.write_bytes(text.encode())
    report = ReadReport()
    documents = FileReader(ReadOptions(), report).read([path])
    text = "".join(item.text for document in documents for item in document.items)
    return sorted(text.split("\n")[:-1]), [problem.place for problem in report.problems]


def parsed(text):
    return sorted(f"{quad} ." for quad in parse(text, RdfFormat.N_QUADS))


def test_only_what_needs_no_rewriting_is_taken():
    runs, rest = sift("".join(LINES))
    assert runs == ["".join(LINES[:3])[:-3], LINES[4][:-3], LINES[6][:-3]]
    assert rest == f"\n\n\n{LINES[3]}\n{LINES[5]}\n{LINES[7]}"


@settings(derandomize=True, max_examples=2000, deadline=None)
@given(
    st.sampled_from(LINES),
    st.integers(0, 130),
    st.integers(0, 2),
    st.text('<>"\\#%[]@^-:/?._ \t\n\x7f\x00\ufffe\u2028éAa0{|', max_size=2),
)
def test_what_is_taken_is_what_the_parser_would_write(line, place, cut, inserted):
    line = line[:place] + inserted + line[place + cut :]
    runs, rest = sift(line)
    assert rest.count("\n") == line.count("\n")
    for run in runs:
        assert parsed(run + " .") == [run + " ."]
    if not rest.strip("\n"):
        assert [run + " ." for run in runs] == parsed(line)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"], ids=["lf", "crlf", "cr"])
@pytest.mark.parametrize("gap", [" ", "\t"], ids=["space", "tab"])
def test_a_dump_of_many_blocks_reads_as_the_parser_reads_it(tmp_path, gap, ending):
    text = "".join(line.replace("/a>", f"/{n}>") for n in range(400) for line in LINES)
    written = text.replace("> <http", f">{gap}<http").replace("\n", ending)
    assert read(tmp_path / "dump.nt", written.rstrip()) == (parsed(text), [])


@pytest.mark.parametrize(
    "fault", ["<a:bad iri> .", '"unclosed .', "<a:unclosed", '"Revue "Esprit"" .', "", "\u00a0"]
)
def test_faults_keep_their_lines_and_cost_no_other_statement(tmp_path, fault):
    good = [f'{START}"{n}"@{"fr-CA" if n % 3 else "fr"} .\n' for n in range(3000)]
    text = "".join(f"{line}{START}{fault}\n" for line in good)
    lines, places = read(tmp_path / "dump.nt", good[0] * 5 + text + good[0])
    assert set(lines) == set(parsed("".join(good)))
    assert places == [f"line {n}" for n in range(7, 6007, 2)]


def test_a_line_longer_than_a_block_is_read_and_so_is_the_rest(tmp_path):
    text = f'{LINES[0]}{START}"{"é" * 200_000}" .\n{LINES[1]}'
    lines, places = read(tmp_path / "dump.nt", f"{text}{START}<a:bad iri> .\n")
    assert (lines, places) == (parsed(text), ["line 4"])


def test_an_endless_line_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 2.*too long"):
        read(tmp_path / "dump.nt", f'{LINES[0]}{START}"{"e" * 17_000_000}" .\n')


def test_a_file_that_stops_being_n_triples_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 6001"):
        read(tmp_path / "dump.nt", LINES[0] * 5000 + "not a statement\n" * 2000)
