"""Compression, encodings, limits and files that hold no data."""

import bz2
import gzip
import lzma

import pytest

from circspec.diagnostics import CircspecError, Log
from circspec.formats import Source, read
from circspec.formats.io import compression
from circspec.formats.table import LINE, Request
from circspec.formats.text import loading
from tests.readers.text_support import LINK

TEXT = "cA\t1\t2\tcafé\ncB\t3\t4\tx\n"
ROWS = [("cA", "café", 1), ("cB", "x", 2)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(reader, encoding, end):
    assert reader.rows(TEXT.replace("\n", end).encode(encoding), "chrom", "name", LINE) == ROWS
    assert Source(reader.folder / "data.txt", "x").place(2).text == "cB\t3\t4\tx"


def test_a_code_page_is_guessed_aloud_or_stated(reader):
    assert (reader.rows(TEXT.encode("cp1252"), "chrom", "name", LINE), reader.codes) == (ROWS, ["guessed_encoding"])
    assert (reader.rows("cA 1 2 ген".encode("cp1251"), "name", encoding="cp1251"), reader.codes) == ([("ген",)], [])
    assert reader.error(TEXT.encode("cp1252"), encoding="utf-8").place.line == 1
    assert reader.error(TEXT, encoding="rot13").code == "bad_option"


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_is_whole_or_an_error(reader, compress):
    assert reader(compress(TEXT.encode()) * 2).rows.height == 4
    long = compress("".join(f"cA\t{n}\t{n * n}\n" for n in range(20_000)).encode())
    assert reader.error(long[:-5]).code == reader.error(long[: len(long) // 2]).code == "damaged_file"


def test_bgzip_cut_between_blocks_is_an_error(reader):
    path = reader.folder / "whole.gz"
    with pytest.importorskip("pysam").BGZFile(str(path), "wb") as stream:
        stream.write(TEXT.encode())
    assert reader(path.read_bytes()).rows.height == 2
    assert "truncated" in reader.error(path.read_bytes()[:-28]).message


def test_limits(reader, monkeypatch):
    monkeypatch.setattr(compression, "MAX_UNCHECKED_BYTES", 100_000)
    monkeypatch.setattr(loading, "MAX_LINE_BYTES", 100_000)
    assert reader.error(gzip.compress(b"cA 1 2\n" * 200_000)).code == "decompression_bomb"
    long = reader.error("cA 1 2\n" * 9 + "cA 1 2 " + "x" * 200_000)
    assert (long.code, long.place.line) == ("long_line", 10)
    assert reader.error("cA 1 2\n" * 300 + "cA 1 2" + " 3" * 40_000).code == "long_line"


@pytest.mark.parametrize("content", ["", "\n \n", "# nothing\ntrack name=x\n", gzip.compress(b""), b"\xef\xbb\xbf"])
def test_an_empty_file_is_an_empty_table_and_a_warning(reader, content):
    assert (reader.rows(content, *LINK, shape="links"), reader.codes) == ([], ["empty_file"])


@pytest.mark.parametrize("content", ["chrom,start,end,value\n", "##gff-version 3\n", "CHR BP P\n", "## made up\n"])
def test_a_header_alone_is_an_empty_table(reader, content):
    assert (reader.rows(content, shape="intervals"), reader.codes) == ([], ["empty_file"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (bytes(range(200)), "binary"),
        ("cA 1 2\n" * 2000 + "\0" * 9, "binary"),
        ("<!DOCTYPE html>\n<p>Not found</p>", "web page"),
        ("Nothing but a sentence.\nAnd then another one.\n", "cannot tell"),
    ],
    ids=["binary", "zeros", "page", "prose"],
)
def test_files_that_hold_no_table(reader, content, words):
    assert words in reader.error(content).message


def test_text_that_starts_as_zlib_does(reader):
    assert reader.rows("x^ 1 2\nx^ 3 4\n") == [("x^", 1, 2), ("x^", 3, 4)]


def test_paths(reader):
    assert reader.rows("cA 1 2\n", name="a[1]*.txt") == [("cA", 1, 2)]
    for path in (reader.folder, reader.folder / "absent"):
        with pytest.raises(CircspecError, match="this path"):
            read(path, "x", Request(), Log())


def test_place_finds_any_line_and_never_fails(tmp_path):
    path = tmp_path / "big"
    path.write_text("".join(f"line {n:09}\n" for n in range(1, 200_001)))
    for number in (1, 69_905, 69_906, 69_907, 200_000):
        assert Source(path, "big").place(number).text == f"line {number:09}"
    assert Source(path, "big").place(300_000).text is None
    path.write_bytes(b"\x1f\x8b\0\0")
    assert Source(path, "big").place(1).text is None
