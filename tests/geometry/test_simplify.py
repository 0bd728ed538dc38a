"""A simplified figure looks like the exact one, and keeps what stands out."""

import io

import numpy as np
import polars as pl
import pytest
import resvg_py
from PIL import Image

from circspec.lower.simplify import LARGE
from tests.support import colors

COUNT = 8000
SPEC = """
figure: {size: 240, radius: 110}
legend: false
ideograms: {sectors: [{name: a, length: 1000000}], gap: 10, ticks: false, labels: false%s}
%s: [{data: a.tsv, simplify: %s, %s}]
"""
VALUES = "r0: 0.5, r1: 0.9, min: -4, max: 8, axis: false, type: "


def table(links=False):
    rng = np.random.default_rng(0)
    start = np.arange(COUNT) * (1_000_000 // COUNT)
    rows = {"chrom": "a", "start": start, "end": start + 1_000_000 // COUNT}
    if links:
        spots = rng.choice(np.arange(12) * 80_000, (2, COUNT)) + rng.integers(200, size=(2, COUNT))
        rows = {"chrom": "a", "start": spots[0], "end": spots[0], "chrom2": "a", "start2": spots[1], "end2": spots[1]}
    value = np.sin(start / 50_000) * 2 + rng.normal(0, 0.15, COUNT)
    value[COUNT // 3] = 7.9
    return pl.DataFrame(rows | {"value": value}).write_csv(separator="\t")


def pixels(built):
    """Drawn larger and reduced, since overdrawn edges fatten in a direct rendering."""
    png = resvg_py.svg_to_bytes(svg_string=built.figure.svg, skip_system_fonts=True, zoom=3)
    return np.asarray(Image.open(io.BytesIO(bytes(png))).convert("RGB").reduce(3), float)


@pytest.mark.parametrize(
    ("key", "options", "zoom"),
    [
        ("tracks", VALUES + "scatter", ""),
        ("tracks", VALUES + "scatter, opacity: 0.1", ""),
        ("tracks", VALUES + "line", ""),
        ("tracks", VALUES + "line", ", zoom: [{region: 'a:0-1000', scale: 500}]"),
        ("tracks", VALUES + "area", ""),
        ("tracks", VALUES + "histogram", ""),
        ("tracks", VALUES + "heatmap, color: viridis", ""),
        ("tracks", "type: highlight, height: 0.3, filter: value > 0", ""),
        ("tracks", "type: tile, height: 0.3, filter: value > -9", ""),
        ("links", "opacity: 0.02, radius: 0.9", ""),
    ],
)
def test_pixels_match_the_exact_figure(draw, key, options, zoom):
    exact, simple = (draw(SPEC % (zoom, key, how, options), a_tsv=table(key == "links")) for how in ("false", "true"))
    expected = pixels(exact)
    difference = np.abs(expected - pixels(simple)).max(axis=2)
    inked = (expected.min(axis=2) < 240).sum()
    assert (difference > 96).sum() / inked < 0.001
    assert difference.sum() / inked < 10
    assert len(simple.figure.svg) < len(exact.figure.svg) / 2.5
    assert simple.account() == exact.account()
    assert (simple.report["layers"][0]["merged"] > 0, "merged" in exact.report["layers"][0]) == (True, False)


def test_auto_merges_large_layers_only(draw):
    text = "".join(f"a\t{at * 40}\t{at * 40 + 40}\t1\n" for at in range(LARGE + 1))
    large = draw(SPEC % ("", "tracks", "auto", "type: histogram"), a_tsv=text)
    small = draw(SPEC % ("", "tracks", "auto", "type: histogram, filter: start < 500kb"))
    assert len(large.marks()) < 2000
    assert len(small.marks()) == small.account()[1]


@pytest.mark.parametrize("kind", ["scatter", "line", "area", "histogram"])
def test_one_outlier_keeps_its_height(draw, kind):
    marks = draw(SPEC % ("", "tracks", "true", VALUES + kind), a_tsv=table()).marks()
    radii = np.hypot(marks.x, marks.y) if kind == "scatter" else marks.r1 if kind == "histogram" else marks.r
    assert radii.max() == pytest.approx(55 + 44 * 11.9 / 12)


@pytest.mark.parametrize("kind", ["scatter", "histogram", "heatmap"])
def test_one_row_that_a_rule_colours_is_drawn_on_top(draw, kind):
    rule = ", rules: [{when: start == 50000, set: {color: lime}}]"
    marks = draw(SPEC % ("", "tracks", "true", VALUES + kind + rule), a_tsv=table()).marks()
    assert [at for at, color in enumerate(colors(marks.style.fill)) if color == "#00ff00"] == [len(marks) - 1]


def test_a_heat_map_column_takes_the_colour_of_its_mean(draw):
    text = "a\t0\t1\t0\na\t1\t2\t1\n"
    marks = draw(SPEC % ("", "tracks", "true", "type: heatmap, color: [black, white]"), a_tsv=text).marks()
    assert colors(marks.style.fill) == ["#808080"]


def test_links_that_coincide_combine_their_opacity(draw):
    links = draw(SPEC % ("", "links", "true", "opacity: 0.2, color: red"), a_tsv="a\t1\t1\ta\t5000\t5000\n" * 3).links()
    assert (len(links), np.ravel(links.style.stroke)[0] & 0xFF) == (1, round(255 * (1 - 0.8**3)))


def test_a_very_long_line_is_cut_into_paths_that_libxml2_reads(draw, monkeypatch):
    spec = SPEC % ("", "tracks", "false", VALUES + "area")
    whole = draw(spec, a_tsv=table())
    expected = pixels(whole)
    monkeypatch.setattr("circspec.backends.svg._MOST_POINTS", 2000)
    cut = draw(spec)
    assert max(len(element.get("d", "")) for element in cut.xml.iter()) < 2000 * 16
    assert np.abs(pixels(cut) - expected).mean() < 0.05
