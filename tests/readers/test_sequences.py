"""FASTA, FASTQ, 2bit and nib. The sequences are made up."""

import gzip
import struct

import pytest

from circspec.formats.io import compression
from circspec.formats.sequences import fasta, twobit
from tests.readers.trial import fault_of, lengths, letters, saved, table_of

FASTA = ";made up\n>a first circular=true\nACGTNN\nacgt\n\n>empty\n>gi|7|ref|NC_1.2| x>y\nGGC\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("chunk", [1, 2, 3, 7, 4096])
def test_fasta_reads_the_same_wherever_chunks_cut_it(tmp_path, monkeypatch, line_end, chunk):
    monkeypatch.setattr(compression, "CHUNK_BYTES", chunk)
    monkeypatch.setattr(fasta, "_MAX_LEFTOVER_BYTES", 3)
    table = table_of(saved(tmp_path, FASTA.replace("\n", line_end)), "bases")
    assert table.rows.select("name", "length", "_line").rows() == [
        ("a", 10, 2),
        ("empty", 0, 6),
        ("gi|7|ref|NC_1.2|", 3, 7),
    ]
    assert letters(table) == {"a": "ACGTNNacgt", "gi|7|ref|NC_1.2|": "GGC"}
    assert [(each.circular, each.aliases) for each in table.sequences] == [
        (True, ()),
        (False, ()),
        (False, ("NC_1.2",)),
    ]


@pytest.mark.parametrize("content", [FASTA.encode("utf-16"), FASTA.encode("utf-8-sig"), gzip.compress(FASTA.encode())])
def test_fasta_as_saved_by_other_programs(tmp_path, content):
    assert letters(table_of(saved(tmp_path, content), "bases"))["a"] == "ACGTNNacgt"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (">a\nACGT\nAC>b\nGG\n", 3, "found '>'"),
        (">a\nAC\n>\nGG\n", 3, "no name"),
        (">a\nAC\n>a\nGG\n", 3, "second sequence"),
        ("\nACGT\n>a\nGG\n", 2, "expected a header line"),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII", 5, "quality"),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n", 5, "no + line"),
    ],
)
def test_faulty_sequences_name_their_line(tmp_path, text, line, words):
    fault = fault_of(saved(tmp_path, text, "x.fq" if text[0] == "@" else "x.fa"), "sectors")
    assert (fault.place.line, words in fault.message) == (line, True)


def test_fastq_may_wrap_and_have_qualities_that_look_like_titles(tmp_path):
    table = table_of(saved(tmp_path, "@a x\nACG\nTT\n+\n@II\n+I\n@none\n\n+\n\n@b\nG\n+b\n@\n"), "bases")
    assert lengths(table) == [("a", 5), ("none", 0), ("b", 1)]
    assert letters(table) == {"a": "ACGTT", "b": "G"}


def packed_twobit(order, version):
    """TCAGNNagtcA, with an N block at 4 and a masked block at 6."""
    head = struct.pack(f"{order}4I", 0x1A412743, version, 1, 0) + b"\x02c1"
    offset = struct.Struct(order + "IQ"[version])
    record = struct.pack(f"{order}8I", 11, 1, 4, 2, 1, 6, 4, 0) + bytes([0b00011011, 0b00001011, 0b00011000])
    return head + offset.pack(len(head) + offset.size) + record


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("version", [0, 1])
def test_twobit(tmp_path, monkeypatch, order, version):
    monkeypatch.setattr(twobit, "_CHUNK_BASES", 8)
    assert letters(table_of(saved(tmp_path, packed_twobit(order, version)), "bases")) == {"c1": "TCAGNNagtcA"}


def packed_nib(order):
    return struct.pack(f"{order}2I", 0x6BE93D3A, 5) + bytes([0x01, 0x2B, 0x40])


@pytest.mark.parametrize("order", "<>")
def test_nib_is_named_after_its_file(tmp_path, order):
    path = saved(tmp_path, gzip.compress(packed_nib(order)), "chrX.nib.gz")
    assert letters(table_of(path, "bases")) == {"chrX": "TCAgN"}


@pytest.mark.parametrize("whole", [packed_twobit("<", 0), packed_nib(">"), gzip.compress(FASTA.encode())])
def test_every_cut_is_an_error(tmp_path, whole):
    for size in range(8, len(whole)):
        assert fault_of(saved(tmp_path, whole[:size]), "sectors").code == "damaged_file"


@pytest.mark.parametrize("order", ["big", "little"])
def test_twobit_equals_its_fasta(shared, order):
    packed = table_of(shared / f"data/2bit/sequence.{order}endian.2bit", "bases")
    assert letters(packed) == letters(table_of(shared / "data/fasta/sequence.fa", "bases"))
