import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from kg.core.errors import InputError
from kg.formats.inputs import MAX_NESTING, open_inputs
from kg.store.loading import FileReader
from kg.store.options import ReadOptions, ReadReport

TRIPLE = b"<a:s> <a:p> <a:o> .\n"


def tar(members):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in members.items():
            info = tarfile.TarInfo(name)
            if isinstance(data, bytes):
                info.size = len(data)
                archive.addfile(info, io.BytesIO(data))
            else:
                info.type, info.linkname = tarfile.SYMTYPE, str(data)
                archive.addfile(info)
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


@pytest.fixture
def contents(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(data):
        (tmp_path / "dump").write_bytes(data)
        return {source.name: source.stream.read() for source in open_inputs(["dump"])}

    return read


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compression_is_undone(contents, compress):
    assert contents(compress(TRIPLE)) == {"dump": TRIPLE}


@pytest.mark.parametrize("pack", [zipped, tar, lambda members: gzip.compress(tar(members))])
def test_archives_give_their_members_but_not_hidden_ones(contents, pack):
    members = {"a.nt": TRIPLE, "./d/b.nt.gz": gzip.compress(b"b"), "__MACOSX/a": b"", "._a": b""}
    assert contents(pack(members)) == {"dump:a.nt": TRIPLE, "dump:./d/b.nt.gz": b"b"}


def test_a_link_in_an_archive_is_not_followed(contents, tmp_path):
    (tmp_path / "other").write_bytes(TRIPLE)
    assert contents(tar({"link": tmp_path / "other", "a": b"a"})) == {"dump:a": b"a"}


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda d: zipped({"a": d}), lambda d: tar({"a": d})]
)
def test_a_truncated_archive_is_refused(contents, pack):
    data = pack(bytes(range(256)) * 100)
    with pytest.raises(InputError, match=r"damaged|unreadable"):
        contents(data[: len(data) // 2])


def test_a_tar_cut_between_members_is_refused(contents):
    with pytest.raises(InputError, match="cut short"):
        contents(tar({"a": TRIPLE, "b": TRIPLE})[:1100])


def test_expansion_and_nesting_are_limited(contents):
    with pytest.raises(InputError, match="expands to over"):
        contents(gzip.compress(b"\n" * 60_000_000))
    data = TRIPLE
    for _ in range(MAX_NESTING + 1):
        data = gzip.compress(data)
    with pytest.raises(InputError, match="nested"):
        contents(data)


def test_a_folder_reports_the_files_that_are_not_data(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "a.nt").write_bytes(TRIPLE)
    (tmp_path / "LISEZMOI.txt").write_text("Export du mois")
    report = ReadReport()
    documents = FileReader(ReadOptions(), report).read([tmp_path])
    assert [item.iri for document in documents for item in document.items] == ["a:s"]
    assert [problem.source for problem in report.problems] == [str(tmp_path / "LISEZMOI.txt")]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"nowhere\.ttl: no such file"):
        list(open_inputs([tmp_path / "nowhere.ttl"]))
