"""Text stays clear of other text and on the page, and legends come by themselves."""

import random
import shutil
import subprocess
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from circspec.ir import Polylines, Texts
from circspec.layout.packing import pack, spread
from tests.geometry.measures import assert_clean
from tests.support import PLAIN

VALUES = "cA 0 100 -2\ncA 100 200 1\ncB 0 100 4\n"


def crowded_genes(per_region=40):
    regions = [("chr7", 138_000_000), ("chr17", 5_000_000), ("chr1", 0)]
    rng = random.Random(1)
    starts = [(chrom, start + rng.randrange(4_000_000)) for chrom, start in regions for _ in range(per_region)]
    return "".join(
        f"{chrom} {start} {start + 9000} GENE{at}{'AB' * (at % 3)}\n" for at, (chrom, start) in enumerate(starts)
    )


@pytest.mark.parametrize("keys", ["side: outside", "side: inside", "side: outside, name: Genes"])
def test_120_crowded_labels_are_all_drawn_and_their_leaders_never_cross(draw, keys):
    built = draw(f"ideograms: {{genome: hg38}}\ntracks: [{{type: text, data: a.txt, {keys}}}]", a_txt=crowded_genes())
    assert built.account() == (120, 120, {})
    assert_clean(built)
    curves = []
    for batch in built.batches("track-track1.marks", Polylines):
        for angle, r in zip(*(np.split(values, batch.offsets[1:-1]) for values in (batch.angle, batch.r)), strict=True):
            order = np.argsort(r)
            curves.append(np.interp(np.arange(0, 400, 0.5), r[order], angle[order], left=np.nan, right=np.nan))
    assert len(curves) == 120
    for first, second in combinations(curves, 2):
        assert not (np.nanmin(first - second) < -0.01 and np.nanmax(first - second) > 0.01)


def test_when_labels_cannot_all_fit_priority_decides_and_the_rest_are_counted(draw):
    text = "chrom,start,end,name,score\n" + "".join(
        f"cA,{at / 5},{at / 5},G{at},{at % 50 == 0:d}\n" for at in range(5000)
    )
    built = draw("tracks: [{type: text, data: a.csv, side: outside, priority: score}]", a_csv=text)
    shown = set(built.marks(kind=Texts).text)
    assert {f"G{at}" for at in range(0, 5000, 50)} <= shown
    assert built.account() == (5000, len(shown), {"no_room": 5000 - len(shown)})
    assert len(shown) > 250
    assert_clean(built)


@pytest.mark.parametrize("facing", ["radial", "tangential", "bent", "horizontal"])
@pytest.mark.parametrize("side", ["inside", "outside"])
def test_every_facing_is_upright(draw, facing, side):
    text = "".join(f"cA {at} {at} L{at}\n" for at in range(0, 1000, 50))
    track = f"{{type: text, data: a.txt, facing: {facing}, side: {side}}}"
    built = draw(f"ideograms: {{sectors: [{{name: cA, length: 1000}}]}}\ntracks: [{track}]", a_txt=text)
    assert built.account() == (20, 20, {})
    turned = (np.asarray(built.marks(kind=Texts).rotation) + 180) % 360 - 180
    assert np.abs(turned).max() <= (95 if facing == "bent" else 90)


@given(st.lists(st.floats(0, 360), min_size=1, max_size=40), st.floats(0.1, 8))
def test_spreading_keeps_order_and_room_all_the_way_round(targets, width):
    targets = np.sort(targets)
    placed = spread(targets, np.full(len(targets), width))
    assert np.diff([*placed, placed[0] + 360]).min() >= width - 1e-6
    # At the least displacement, moves one way balance moves the other.
    assert abs((placed - targets).mean()) < 1e-6


@given(st.lists(st.tuples(st.integers(0, 359), st.integers(1, 100)), min_size=1, max_size=30))
def test_packed_intervals_never_share_a_degree_of_a_lane(intervals):
    start, size = np.array(intervals, float).T
    lanes = pack(start, start + size, closed=True)
    taken = [
        (lane, degree % 360)
        for lane, (first, length) in zip(lanes, intervals, strict=True)
        for degree in range(first, first + length)
    ]
    assert len(taken) == len(set(taken))


def test_default_text_is_at_least_5_pt(draw):
    built = draw(
        "figure: {title: T}\ntracks: [{type: heatmap, name: H, data: a.txt}, {type: line, data: a.txt}]", a_txt=VALUES
    )
    sizes = [batch.size for group in built.scene.groups for batch in group.batches() if isinstance(batch, Texts)]
    assert np.concatenate(sizes).min() >= 5 * 96 / 72


def test_stars_are_italics_in_titles_and_names_but_not_in_data(draw):
    built = draw(
        "figure: {title: '*E. coli* K-12'}\ntracks: [{type: text, name: '*lac*', data: a.txt}]", a_txt="*c* 1 2 *x*\n"
    )
    assert ['<tspan font-style="italic">' + text in built.figure.svg for text in ("E. coli", "lac", "x", "c<")] == [
        True,
        True,
        False,
        False,
    ]
    assert {"*x*", "*c*"} <= {*built.texts("track-track1"), *built.texts("names")}


def test_a_gap_opens_for_names_and_axes_unless_it_is_stated(draw):
    track = "tracks: [{type: histogram, name: Coverage, data: a.txt}]\n"
    opened, stated = (draw(f"ideograms: {{{gap}}}\n{track}", a_txt=VALUES) for gap in ("", "gap: 1"))
    assert set(opened.texts("track-track1.labels")) >= {"Coverage", "−2", "4"}
    assert (opened.layout["sectors"][-1]["gap_after"] > 8, opened.texts("legend")) == (True, [])
    assert (stated.layout["sectors"][-1]["gap_after"], stated.texts("legend")[-2:]) == (1, ["Coverage", "−2 to 4"])
    assert "Coverage" in draw(f"legend: {{rings: key}}\n{track}").texts("legend")


def test_the_legend_comes_from_scales_and_rules(draw):
    spec = """
        tracks:
          - {type: heatmap, data: a.txt, color: {title: Heat, domain: [0, 4]}}
          - {type: scatter, data: a.txt, size: {field: abs(value), title: Size},
             rules: [{when: value > 0, set: {color: red}, legend: Gain}]}
          - {type: tile, data: a.txt, color: {field: '"up" if value > 0 else "down"', title: Way}}
          - {type: tile, data: a.txt, color: {field: value, title: Unseen}, legend: false}
    """
    built = draw(spec, a_txt=VALUES)
    assert " ".join(built.texts("legend")) == "Heat 0 1 2 3 4 Size 1 2 3 4 Way down up Gain"
    assert_clean(built)
    assert draw(spec + "    legend: false").layout["figure"]["width"] == pytest.approx(180 / 25.4 * 96)


@pytest.mark.parametrize("position", ["right", "left", "top", "bottom"])
def test_a_long_legend_extends_its_side_and_stays_clean(draw, position):
    text = "".join(f"cA {at} {at + 1} kind{at}\n" for at in range(60))
    tracks = ", ".join(f"{{type: tile, data: a.txt, color: {{field: name, title: T{at}}}}}" for at in range(3))
    built = draw(
        PLAIN.replace("legend: false", f"legend: {{position: {position}, title: Key}}") + f"tracks: [{tracks}]",
        a_txt=text,
    )
    assert [side for side in ("left", "top", "right", "bottom") if abs(getattr(built.scene.page, side)) > 400] == [
        position
    ]
    assert_clean(built)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_chromium_finds_no_colliding_text_in_the_public_examples(draw, shared):
    from circspec import build

    specs = [shared / "examples" / f"{name}.yaml" for name in ("segdups", "colo829", "synteny")]
    specs += [
        {"ideograms": {"karyotype": shared / "data" / name}}
        for name in ("fai/CrBVI.fa.fai", "genomes/danRer11.chrom.sizes")
    ]
    specs += [
        draw.write(
            "ideograms: {genome: hg38}\ntracks: [{type: text, data: a.txt, side: outside}]", a_txt=crowded_genes()
        )
    ]
    figures = [draw.folder / f"{at}.svg" for at in range(len(specs))]
    for spec, figure in zip(specs, figures, strict=True):
        build(spec).save(figure)
    found = subprocess.run(["python3", shared / "tools/text-overlaps", *figures], capture_output=True, text=True)
    assert found.returncode == 0, found.stdout + found.stderr
