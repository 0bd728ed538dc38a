"""bigWig and bigBed. The tracks are made up."""

import gzip
import struct

import pybigtools
import pytest

from tests.readers.trial import fault_of, intervals, lengths, saved, table_of

SIZES = {"chr10": 900, "chr2": 5_000_000}
SCHEMA = """table toy "Made up; (six plus three)" (
string chrom; "a" uint chromStart; "b" uint chromEnd; "c" string name; "d" uint score; "e" char[1] strand; "f"
lstring note; "g" string code; "h" float depth; "i" )"""


def bigwig(folder):
    pybigtools.open(str(folder / "a.bw"), "w").write(SIZES, [("chr10", 5, 9, 0.1), ("chr2", 0, 50, -2.5)])
    return (folder / "a.bw").read_bytes()


def bigbed(folder, records=(("chr10", 5, 9, "two words\t7\t-\t\t12\t1.5"), ("chr2", 0, 50, "b\t8\t+\tx y\t13\t2"))):
    pybigtools.open(str(folder / "a.bb"), "w").write(SIZES, records)
    return (folder / "a.bb").read_bytes()


def with_schema(data, schema):
    """The same file with six BED fields and this autoSql, which pybigtools cannot write."""
    return (
        data[:34]
        + (6).to_bytes(2, "little")
        + len(data).to_bytes(8, "little")
        + data[44:]
        + schema.encode()
        + b"\0"
        + data[:4]
    )


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_bigwig(tmp_path, pack):
    table = table_of(saved(tmp_path, pack(bigwig(tmp_path))))
    assert intervals(table, "value") == [("chr2", 0, 50, -2.5), ("chr10", 5, 9, 0.1)]
    assert lengths(table) == [("chr2", 5_000_000), ("chr10", 900)]


def test_bigbed_keeps_spaces_and_empty_fields_in_their_columns(tmp_path):
    path = saved(tmp_path, with_schema(bigbed(tmp_path), SCHEMA))
    assert intervals(table_of(path), "name", "score", "strand", "note", "code", "depth") == [
        ("chr10", 5, 9, "two words", 7, "-", None, "12", 1.5),
        ("chr2", 0, 50, "b", 8, "+", "x y", "13", 2),
    ]
    assert table_of(path, columns={"value": "depth"}).rows["value"].to_list() == [1.5, 2]


def test_bigbed_blocks_without_a_schema(tmp_path):
    data = bigbed(tmp_path, [("chr2", 100, 150, "g\t0\t+\t100\t150\t0\t2\t10,20,\t0,30,")])
    assert intervals(table_of(saved(tmp_path, data)), "_block_starts", "_block_ends") == [
        ("chr2", 100, 150, [100, 130], [110, 150])
    ]


@pytest.mark.parametrize("write", [bigwig, bigbed])
def test_a_cut_file_is_a_quiet_error(tmp_path, capfd, write):
    data = write(tmp_path)
    for size in (20, 100, len(data) // 2, len(data) - 1):
        assert fault_of(saved(tmp_path, data[:size])).code == "damaged_file"
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("write", [bigwig, bigbed])
def test_a_damaged_block_is_a_quiet_error(tmp_path, capfd, write):
    data = bytearray(write(tmp_path))
    first_block = int.from_bytes(data[16:24], "little") + 8
    data[first_block : first_block + 12] = b"\xff" * 12
    assert fault_of(saved(tmp_path, bytes(data))).code == "damaged_file"
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("binary", "text"),
    [("bigwig/test.bw", "wig/test.wig"), ("bigwig/bigwig_chrx_2e6_5e6.bw", "bedgraph/bedgraph_chrx_2e6_5e6.bg")],
)
def test_bigwig_equals_its_twin(shared, binary, text):
    first, second = (table_of(shared / "data" / name) for name in (binary, text))
    assert intervals(first) == intervals(second)
    assert (first.rows["value"] - second.rows["value"]).abs().max() < 1e-3


def test_bigbed_positions_equal_those_of_pybigtools(shared):
    path = shared / "data/bigbed/chr21.refseq.bb"
    expected = [("chr21", *record[:3]) for record in pybigtools.open(str(path)).records("chr21")]
    assert intervals(table_of(path), "name") == expected


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("kind", "items", "expected"),
    [
        (1, ("IIfIIf", 100, 104, 1.5, 200, 230, 2), [(100, 104, 1.5), (200, 230, 2)]),
        (2, ("IfIf", 100, 1.5, 200, 2), [(100, 105, 1.5), (200, 205, 2)]),
        (3, ("ff", 1.5, 2), [(100, 105, 1.5), (110, 115, 2)]),
    ],
)
def test_each_kind_of_bigwig_section_in_either_byte_order(tmp_path, order, kind, items, expected):
    def packed(layout, *values):
        return struct.pack(order + layout, *values)

    names = packed("4I2Q", 0x78CA8C91, 1, 1, 8, 1, 0) + packed("?xH1sII", True, 1, b"c", 0, 900)
    section = packed("5IBxH", 0, 100, 230, 10, 5, kind, 2) + packed(*items)
    data_at = 64 + len(names)
    header = packed("IHHQQQ32x", 0x888FFC26, 3, 0, 64, data_at, data_at + len(section))
    index = bytes(48) + packed("?xH4IQQ", True, 1, 0, 100, 0, 230, data_at, len(section))
    table = table_of(saved(tmp_path, header + names + section + index))
    assert intervals(table, "value") == [("c", *each) for each in expected]
