import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kg.formats.tables.reading import read_rows
from kg.formats.tables.writing import protect, unprotect, write_csv


def written(header, rows):
    write_csv(stream := io.BytesIO(), header, rows)
    return stream.getvalue()


def test_what_french_excel_expects():
    data = written(["vedette", "n"], [["Oise ; région", 0.5], [None, -3]])
    assert data == '\ufeffvedette;n\r\n"Oise ; région";0,5\r\n;-3\r\n'.encode()


@pytest.mark.parametrize("text", ["=1+1", "+33", "-05", "@A1", " =1", "\t=1"])
def test_formulas_stay_text(text):
    assert protect(text) == "'" + text


@pytest.mark.parametrize("text", ["020", "000", "780.10", "020 791", "(44)", "1-2", "3/4", "1E5"])
def test_what_a_spreadsheet_would_convert_is_shielded(text):
    assert protect(text) == f'="{text}"'


@pytest.mark.parametrize("text", ["780", "843.914", "1900-1945", "2019-05-01", "L'art"])
def test_the_rest_is_left_alone(text):
    assert protect(text) == text


cells = st.text("ab0 12é;,\"'=-@.(\t", min_size=1, max_size=8).filter(lambda t: t == t.strip())


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.tuples(cells, cells), min_size=1, max_size=4))
def test_what_is_written_is_read_back(rows):
    assert all(unprotect(protect(text)) == text for row in rows for text in row)
    read = read_rows(written(["one", "two"], rows), "a.csv", columns={"1": ["one"], "2": ["two"]})
    assert [(row["1"], row["2"]) for row in read] == rows
