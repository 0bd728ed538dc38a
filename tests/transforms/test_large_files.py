"""The paths that large bigWig and BAM files take, tried on small ones beside the plain path. The data is made up."""

import gzip
import os
import sys
from collections import Counter

import numpy as np
import pybigtools
import pytest

from circspec.formats import table
from circspec.formats.alignments import bam_scan
from circspec.formats.io import bgzf
from tests.readers.trial import output_of
from tests.transforms.steps import cells, data_of, spec, values

LENGTH, PEAK, DIP = 4_000_000, 1_234_500, 3_000_100
GENOME = f"{{sectors: [{{name: cA, length: {LENGTH}}}, {{name: cB, length: 5000}}]%s}}"
READS = "{sectors: [{name: cA, length: 1000}, {name: cB, length: 790}]%s}"


@pytest.fixture
def both(draw, monkeypatch):
    """Builds a spec as for a small file, and as for a large one."""

    def build(text):
        with monkeypatch.context() as patch:
            patch.setattr(table, "LARGE_FILE_BYTES", 0)
            patch.setattr(bam_scan, "BATCH_SIZE", 100)
            patch.setattr(bgzf, "_GROUP_BLOCKS", 2)
            large = draw(text)
        return draw(text), large

    return build


@pytest.fixture(scope="module")
def signal(tmp_path_factory):
    odd = {PEAK: 500.0, DIP: -90.0}
    starts = (at for at in range(0, LENGTH, 100) if not 2_000_000 <= at < 2_500_000)
    records = [("cA", at, at + 100, odd.get(at, at // 100 % 7 + at / 1e6)) for at in starts]
    path = tmp_path_factory.mktemp("signal") / "a.bw"
    lengths = {"cA": LENGTH, "cB": 5000, "cZ": 900}
    pybigtools.open(str(path), "w").write(lengths, [*records, ("cB", 0, 9, 1.0), ("cZ", 0, 9, 1.0)])
    return path


def is_summarised(built):
    return "zoom_levels" in [each.code for each in built.said("note")]


@pytest.mark.parametrize("kind", ["line", "histogram"])
def test_peaks_survive_in_zoom_levels(both, signal, kind):
    exact, large = both(spec("", signal, "", kind, GENOME % ", show: ['cA:0-4Mb', cB]").replace("800", "200"))
    rows = sorted(cells(large, "value", "start", "end"))
    assert (is_summarised(large), is_summarised(exact), len(rows) < len(cells(exact)) / 5) == (True, False, True)
    for (value, start, end), expected, at in ((rows[-1], 500, PEAK), (rows[0], -90, DIP)):
        assert (value, start <= at < end, end - start < 8000) == (expected, True, True)
    assert not [row for row in rows if 2_005_000 < row[1] < 2_495_000]
    assert [each.code for each in large.said()] == [each.code for each in exact.said()] == ["unknown_sector"]


def test_means_from_zoom_levels_are_near_the_exact_ones(both, signal):
    exact, large = both(spec("{bin: 200kb}", signal, "", "line", GENOME % "").replace("800", "200"))
    assert is_summarised(large)
    assert np.array(values(large), float) == pytest.approx(np.array(values(exact), float), rel=0.01, nan_ok=True)
    _, colors = both(spec("", signal, "sectors: cA", "heatmap", GENOME % "").replace("800", "200"))
    assert 7 < max(values(colors)) < 100


def test_means_come_from_records_where_the_writer_has_filled_the_gaps(both, tmp_path):
    records = [("cA", at, at + 10, float(at % 11)) for at in range(0, LENGTH, 70)]
    pybigtools.open(str(tmp_path / "a.bw"), "w").write({"cA": LENGTH}, records)
    exact, large = both(spec("{bin: 200kb}", "a.bw", "", "line", GENOME % "").replace("800", "200"))
    assert cells(large) == cells(exact)


@pytest.mark.parametrize(
    ("steps", "keys", "more"),
    [
        ("", "", ", show: ['cA:1.2Mb-1.25Mb', 'cA:1.24Mb-1.26Mb']"),
        ("", "simplify: false", ", show: cB"),
        ("", "filter: value > 100", ""),
        ("", "value: value * value", ", show: 'cA:0-10kb'"),
        ("", "rules: [{when: value < 100, set: {show: false}}]", ""),
        ("{bin: 1Mb, op: max}", "", ", show: 'cA:1.5Mb-3.5Mb'"),
        ("{bin: 150, op: sum}", "", ", show: 'cA:150-600'"),
        ("{top: 3}", "", ""),
    ],
)
def test_records_are_read_where_summaries_would_differ(both, signal, steps, keys, more):
    exact, large = both(spec(steps, signal, keys, "line", GENOME % more).replace("800", "200"))
    assert cells(large) == cells(exact)


@pytest.fixture
def reads(tmp_path):
    pysam = pytest.importorskip("pysam")
    random = np.random.default_rng(5)
    cigars = ["30M", "5S25M", "10M2I18M", "10M5D20M", "5=1X4M90N20M3H", "8M3D2N22M"]
    flags = [0, 16, 99, 147, 256, 512, 1024, 1280, 2048, 4]
    lengths = {"cA": 1000, "cB": 800, "cZ": 20_000}
    header = pysam.AlignmentHeader.from_references(list(lengths), list(lengths.values()))
    with pysam.AlignmentFile(tmp_path / "a.bam", "wb", header=header) as file:
        for chrom, last in (("cA", 870), ("cB", 799), ("cZ", 500)):
            for at, start in enumerate(sorted(random.integers(1, last, 200))):
                fields = f"r{at}", random.choice(flags), chrom, start, at % 60, random.choice(cigars), "*\t0\t0\t*\t*"
                file.write(pysam.AlignedSegment.fromstring("\t".join(map(str, fields)) + "\tXX:Z:" + "x" * 300, header))
    return tmp_path / "a.bam"


@pytest.mark.parametrize(
    ("steps", "keys"),
    [
        ("", ""),
        ("{coverage: 30, op: share}", "filter: mapq >= 30"),
        ("{coverage: 30}, {smooth: 90}", "series: strand, value: value * 2"),
        ("{bin: 30}", "sectors: cA"),
        ("{bin: 100}", "value: mapq"),
        ("{coverage: 30}", "filter: mapq > mean(mapq)"),
        ("{coverage: 30}", "filter: name != 'r5'"),
        ("{coverage: 30}", "filter: row() < 150"),
    ],
)
def test_batches_give_what_the_whole_file_does(both, reads, steps, keys):
    whole, large = both(spec(steps, "a.bam", keys, ideograms=READS % ""))
    assert (cells(large, "chrom", "start"), large.account()) == (cells(whole, "chrom", "start"), whole.account())
    assert values(large) + values(large, "cB") == pytest.approx(values(whole) + values(whole, "cB"))
    assert sorted(map(str, large.figure.diagnostics)) == sorted(map(str, whole.figure.diagnostics))
    assert (data_of(large).value_name, data_of(large).series) == (data_of(whole).value_name, data_of(whole).series)


def test_depth_equals_that_of_samtools(both, reads):
    depth = Counter()
    for chrom, position, count in map(str.split, output_of("samtools", "depth", reads).decode().splitlines()):
        depth[chrom, (int(position) - 1) // 20] += int(count)
    for built in both(spec("{coverage: 20}", "a.bam", ideograms=READS % "")):
        assert values(built) == [depth["cA", at] / 20 for at in range(50)]
        assert {"secondary", "qc_fail", "duplicate", "unmapped"} < set(built.account()[2])


@pytest.mark.parametrize("index", ["fresh", "stale", "broken"])
def test_an_index_spares_reading_what_is_not_shown(both, reads, index):
    import pysam

    pysam.index(str(reads))
    if index == "stale":
        os.utime(f"{reads}.bai", (0, 0))
    elif index == "broken":
        reads.with_suffix(".bam.bai").write_bytes(b"BAI\1 cut")
    whole, large = both(spec("{coverage: 10}", "a.bam", ideograms=READS % ", show: ['cA:105-200', 'cA:230-300']"))
    assert (cells(large), large.account()[:2]) == (cells(whole), whole.account()[:2])
    assert [each.code for each in large.said()] == ["unknown_sector"]
    # Reads that are never seen cannot be told apart by their flags.
    assert (large.account()[2]["hidden"] > whole.account()[2]["hidden"]) == (index == "fresh")


def test_records_that_straddle_blocks(both, reads):
    import pysam

    text = spec("{coverage: 20}", "a.bam", ideograms=READS % "")
    aligned, _ = both(text)
    data = gzip.decompress(reads.read_bytes())
    with pysam.BGZFile(str(reads), "wb") as file:
        file.write(data)
    assert cells(both(text)[1]) == cells(aligned)


def test_a_cigar_too_long_for_its_field(both, tmp_path):
    pysam = pytest.importorskip("pysam")
    header = pysam.AlignmentHeader.from_references(["cA"], [LENGTH])
    with pysam.AlignmentFile(tmp_path / "a.bam", "wb", header=header) as file:
        fields = "r", "0", "cA", "1", "60", "3M1D" * 40_000, "*", "0", "0", "A" * 120_000, "*"
        file.write(pysam.AlignedSegment.fromstring("\t".join(fields), header))
    for built in both(spec("{coverage: 160kb}", "a.bam", ideograms=GENOME % "")):
        assert values(built)[:2] == [0.75, 0]


@pytest.mark.parametrize("with_libdeflate", [True, False])
def test_a_damaged_bam_is_an_error(draw, reads, monkeypatch, with_libdeflate):
    monkeypatch.setattr(table, "LARGE_FILE_BYTES", 0)
    monkeypatch.setattr(bgzf, "_decompressor", bgzf._decompressor.__wrapped__)
    if not with_libdeflate:
        monkeypatch.setitem(sys.modules, "deflate", None)
    assert draw(spec("", "a.bam")).account()[0] == 600
    data = bytearray(reads.read_bytes())
    data[-100:-90] = bytes(10)
    reads.write_bytes(data)
    assert draw.fault(spec("", "a.bam")).code == "damaged_file"
