"""SAM and BAM. The reads are made up."""

import gzip
from collections import Counter

import polars as pl
import pytest

from circspec.formats.io import htslib
from tests.readers.trial import accounted, fault_of, intervals, lengths, links, output_of, saved, tabbed, table_of

SAM = tabbed("""@HD VN:1.6
    @SQ SN:1 LN:9000 TP:circular AN:one
    @SQ SN:2 LN:8000
    near 99 1 11 60 2S4M2I2M1D3M100N5=1X = 201 200 * * NM:i:9 RG:Z:a ML:B:C,1,2
    near 147 1 201 60 10M = 11 -200 * * RG:Z:b de:f:0.5
    far 97 1 301 30 10M 2 501 0 * *
    flip 65 1 401 30 10M = 3001 2600 * * MC:Z:5M2D5M
    far 2145 1 601 30 5M 2 501 0 * *
    half 73 1 701 30 10M = 701 0 * *
    half 133 1 701 0 * = 701 0 * *
    far 145 2 501 30 20M 1 301 0 * *
    one 16 2 901 0 * * 0 0 * *""")


@pytest.fixture(params=["sam", "bam"])
def reads(request, tmp_path, monkeypatch):
    text = saved(tmp_path, SAM)
    if request.param == "sam":
        return text
    pysam = pytest.importorskip("pysam")
    monkeypatch.setattr(htslib, "_BATCH_CHARACTERS", 150)
    with pysam.AlignmentFile(text) as file, pysam.AlignmentFile(tmp_path / "binary", "wb", template=file) as copy:
        for read in file:
            read.flag &= ~4 if read.query_name == "one" else ~0  # htslib calls a SAM read with no CIGAR unmapped
            copy.write(read)
    return tmp_path / "binary"


def test_reads_as_intervals(reads):
    table = table_of(reads, "intervals")
    assert intervals(table, "strand", "mapq", "_block_starts", "_block_ends", "identity", "RG", "de")[:2] == [
        ("1", 10, 126, "+", 60, [10, 17, 120], [16, 20, 126], 50, "a", None),
        ("1", 200, 210, "-", 60, None, None, None, "b", 0.5),
    ]
    assert intervals(table)[-1] == ("2", 900, 901)
    assert (table.skipped, accounted(table), table_of(reads).rows.height) == ({"unmapped": 1}, 9, 9)
    assert [(each.circular, each.aliases) for each in table.sequences] == [(True, ("one",)), (False, ())]


def test_each_discordant_pair_once(reads):
    table = table_of(reads, "links")
    assert links(table) == [("1", 300, 310, "2", 500, 520, False), ("1", 400, 410, "1", 3000, 3012, True)]
    assert table.rows["_weight"].to_list() == [2, 1]
    assert table.skipped == {
        "unmapped": 1,
        "secondary_or_supplementary": 1,
        "unpaired": 1,
        "mate_unmapped": 1,
        "concordant_pair": 2,
    }


def test_gzip_on_top(reads, tmp_path):
    assert table_of(saved(tmp_path, gzip.compress(reads.read_bytes()), "again")).rows.height == 9


@pytest.mark.parametrize("reads", ["bam"], indirect=True)
def test_damaged_reads_are_a_quiet_error(reads, tmp_path, capfd):
    data = bytearray(reads.read_bytes())
    capfd.readouterr()
    assert fault_of(saved(tmp_path, bytes(data[:-28]), "cut")).code == "damaged_file"
    data[-60:-50] = bytes(10)
    path = saved(tmp_path, bytes(data), "damaged")
    assert fault_of(path).code == "damaged_file"
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("line", ["r 0 1 5 60 10Q * 0 0 * *", "r 0 1 x 60 10M * 0 0 * *", "r 0 1 5 60 10M"])
def test_a_faulty_read_names_its_line(tmp_path, line):
    path = saved(tmp_path, SAM + tabbed(line))
    assert fault_of(path).place.line == 13
    assert lengths(table_of(path, "sectors")) == [("1", 9000), ("2", 8000)]


@pytest.mark.parametrize("shape", ["records", "intervals", "links"])
def test_a_header_alone(tmp_path, shape):
    assert table_of(saved(tmp_path, SAM.partition("near")[0]), shape).rows.height == 0


@pytest.mark.parametrize("name", ["bam/NA19240.bam", "bam/gstt1_sample.bam", "sam/NA12878.muc1.test.sam"])
def test_depth_equals_that_of_samtools(shared, name):
    path = shared / "data" / name
    lines = map(str.split, output_of("samtools", "depth", path).decode().splitlines())
    expected = {(chrom, int(position) - 1): int(depth) for chrom, position, depth in lines if depth != "0"}
    rows = table_of(path, "intervals").rows.filter(~pl.any_horizontal("secondary", "qc_fail", "duplicate"))
    depth = Counter()
    for chrom, start, end, starts, ends in rows.select("chrom", "start", "end", "_block_starts", "_block_ends").rows():
        for block in zip(starts or [start], ends or [end], strict=True):
            depth.update((chrom, position) for position in range(*block))
    assert depth == expected
