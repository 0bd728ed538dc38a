"""Absent data is never drawn as present. All data is made up."""

import numpy as np
import polars as pl
import pytest

from circspec.ir import Polylines
from tests.support import PLAIN, colors
from tests.transforms.steps import CIRCLE, cells, data_of, spec, values, written

ONE = "{sectors: [{name: v, length: 100}]}"
DEPTH = "{path: a.txt, format: depth}"


def depths(positions, chrom="v", depth=100):
    return written((chrom, position, depth) for position in positions)


TWO_ENDS = depths([*range(1, 21), *range(81, 101)])


def patchy(chrom="cA"):
    """Depths with gaps of many lengths, and the same with its zeros written out."""
    random = np.random.default_rng(3)
    depth = random.integers(1, 50, 1000)
    for start, end in ((0, 7), (30, 31), (50, 58), (100, 400), (420, 440), (980, 1000)):
        depth[start:end] = 0
    rows = [(chrom, at + 1, own) for at, own in enumerate(depth.tolist())]
    return written(row for row in rows if row[2]), written(rows)


def per_base(built, chrom):
    rows = data_of(built).rows.filter(pl.col("chrom") == chrom).sort("start")
    return np.repeat(rows["value"].to_numpy(), (rows["end"] - rows["start"]).cast(pl.Int64).to_numpy())


@pytest.mark.parametrize(("op", "expected"), [("mean", 40), ("min", 0), ("median", 0), ("sum", 2000), ("count", 20)])
def test_bins_count_the_positions_that_a_depth_file_leaves_out(draw, op, expected):
    built = draw(spec(f"{{bin: 50, op: {op}}}", ideograms=ONE), a_txt=TWO_ENDS)
    assert (values(built, "v"), built.account()) == ([expected] * 2, (40, 40, {}))


def test_coverage_sees_only_the_listed_positions(draw):
    assert values(draw(spec("{coverage: 50, op: share}", ideograms=ONE), a_txt=TWO_ENDS), "v") == [0.4, 0.4]


@pytest.mark.parametrize("kind", ["line", "area"])
@pytest.mark.parametrize("keys", ["simplify: false", "simplify: true", "max_gap: 2"])
def test_a_line_lies_at_zero_over_a_gap(draw, kind, keys):
    built = draw.plain(f"tracks: [{{type: {kind}, data: {DEPTH}, r0: 0.5, r1: 0.6, {keys}}}]", a_txt=patchy()[0])
    line = built.marks(kind=Polylines)
    assert len(line) == 2
    assert np.allclose(line.r[(line.angle > 20) & (line.angle < 80)], 150)
    assert np.isclose(line.angle[:, None], [0.1, 20.1, 79.9, 199.9, 200.1, 359.9]).any(axis=0).all()
    assert (built.account(), built.figure.diagnostics) == ((644, 644, {}), ())


def test_gaps_lie_before_and_after_the_rows_and_on_sequences_with_none(draw):
    built = draw(spec("", DEPTH, kind="heatmap"), a_txt=depths([11, 12, 13], "cA"))
    assert cells(built)[:3] == [("cA", 0, 10, 0), ("cA", 13, 1000, 0), ("cB", 0, 800, 0)]


def test_points_are_not_made_up_for_gaps(draw):
    for steps in ("", "{smooth: 5}"):
        assert len(draw(spec(steps, kind="scatter", ideograms=ONE), a_txt=TWO_ENDS).marks()) == 40


def test_gaps_are_neither_dropped_nor_clamped_rows(draw):
    for keys in ("min: 50", "scale: log", "filter: value > 0", "value: log10(value)"):
        built = draw(spec("", DEPTH, keys=keys, kind="line", ideograms=ONE), a_txt=TWO_ENDS)
    assert built.account() == (40, 40, {})
    assert built.figure.diagnostics == ()


@pytest.mark.parametrize("ideograms", [None, CIRCLE])
@pytest.mark.parametrize("op", ["mean", "median"])
@pytest.mark.parametrize("window", ["smooth: 21", "smooth: 50", "smooth: 4, unit: rows", "smooth: 5000"])
def test_smoothing_gives_what_it_would_with_the_zeros_written_out(draw, window, op, ideograms):
    chrom = "p" if ideograms else "cA"
    own = spec(
        f"{{{window}, op: {op}}}",
        DEPTH,
        kind="line",
        ideograms=ideograms or ONE.replace("v", "cA").replace("100", "1000"),
    )
    sparse, full = (per_base(draw(own, a_txt=text), chrom) for text in patchy(chrom))
    assert np.allclose(sparse, full)


@pytest.mark.parametrize("steps", ["", "{bin: 1Mb}", "{smooth: 5Mb}", "{smooth: 5Mb, op: median}"])
def test_the_cost_does_not_follow_the_number_of_bases(draw, steps):
    built = draw(spec(steps, kind="area", ideograms="{genome: hg38}"), a_txt=depths(range(1000, 1100), "chr2"))
    assert data_of(built).rows.height < 5000
    assert max(values(built, "chr2")) <= (0.01 if steps else 100)


def test_a_simplified_heat_map_weighs_gaps_by_their_length(draw):
    text = depths([at * 5000 + step for at in range(1, 199) for step in range(3)])
    own = spec("", DEPTH, "simplify: true, color: [white, black]", "heatmap", ONE.replace("100", "1000000"))
    assert min(colors(draw(own, a_txt=text).marks().style.fill)) > "#f0"


def test_the_mean_baseline_is_over_all_bases(draw):
    built = draw(spec("", keys="baseline: mean", ideograms=ONE), a_txt=TWO_ENDS)
    assert built.build.compiled.circles[0].circle.tracks[0].scale.baseline == 40


def test_each_sample_of_a_depth_file_is_zero_in_a_gap(draw):
    text = TWO_ENDS.replace("\n", "\t50\n")
    built = draw(spec("{bin: 100}", keys="value: [value, column4]", ideograms=ONE), a_txt=text)
    assert values(built, "v") == [40, 20]


@pytest.mark.parametrize(("keys", "expected"), [("", [2]), ("series: file", [2, 0])])
def test_a_file_for_each_sequence_does_not_put_zeros_on_the_others(draw, keys, expected):
    files = {"a_txt": depths(range(201, 221), "cA"), "b_txt": depths(range(201, 221), "cB")}
    assert values(draw(spec("{bin: 1000}", "[a.txt, b.txt]", keys), **files)) == expected


def graph(starts, size):
    return written(("cA", start, start + size, 1 + at % 3) for at, start in enumerate(starts))


WINDOWS = graph([0, 50, 100, 150, 800, 850], 50)


@pytest.mark.parametrize("kind", ["line", "area"])
@pytest.mark.parametrize(
    ("text", "runs"),
    [
        (WINDOWS, 2),
        ("cA 0 70 1\ncA 70 200 2\ncA 800 1000 1\n", 2),
        ("cA 1 70 1\ncA 71 200 2\ncA 210 300 2\ncA 800 1000 1\n", 2),
        (graph([0, 10, 20, 30, 40, 50, 70, 80, 500, 510], 1), 3),
        (graph([0, 10, 20, 30, 40, 500, 510], 50), 2),
        ("fixedStep chrom=cA start=1 step=10\n1\n2\n3\n4\nfixedStep chrom=cA start=501 step=10\n1\n2\n", 2),
        (graph([10, 35, 200, 230, 700, 990], 1), 1),
        (graph([10, 11, 200, 201, 700, 701], 1), 1),
        (graph([0, 100, 500], 10), 1),
        (graph([*range(0, 200, 10), 290, 390, 490, 590], 1), 1),
    ],
)
def test_a_wide_gap_breaks_a_line_unless_the_rows_are_sparse(draw, kind, text, runs):
    assert len(draw.plain(f"tracks: [{{type: {kind}, data: a.txt}}]", a_txt=text).marks(kind=Polylines)) == runs


def test_each_series_has_its_own_spacing(draw):
    files = {"a_txt": graph(range(0, 900, 10), 1), "b_txt": graph([0, 100, 350, 900], 1)}
    assert len(draw.plain("tracks: [{type: line, data: [a.txt, b.txt], series: file}]", **files).marks()) == 2


def test_max_gap_and_the_circos_theme_join_across_gaps(draw):
    assert len(draw.plain("tracks: [{type: line, data: a.txt, max_gap: 1000}]", a_txt=WINDOWS).marks()) == 1
    circos = PLAIN.replace("size: 800", "size: 800, theme: circos")
    assert len(draw(circos + "tracks: [{type: line, data: a.txt}]").marks()) == 1
