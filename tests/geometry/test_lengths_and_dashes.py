"""Dashes, lengths inside a cell, the loops of short links, and stray genes. All the data is made up."""

import re

import numpy as np
import pytest

from circspec.ir import Arcs, Paths, Polylines, Wedges
from tests.support import polar

RING = "r0: 0.5, r1: 0.9, min: 0, max: 10"
PAIRS = "chrom,start,chrom2,start2,kind\ncA,0,cB,0,x\ncA,100,cB,100,y\ncA,200,cB,200,z\n"


@pytest.mark.parametrize(
    ("dash", "lengths"), [("solid", ()), ("dashed", (8, 5)), ("dotted", (2, 3.2)), ("[3, 1in]", (3, 96))]
)
def test_a_line_and_its_sample_in_the_legend_have_its_dashes(draw, dash, lengths):
    track = f"{{type: line, name: Mean, data: a.csv, dash: {dash}, stroke_width: 2}}"
    spec = f"legend: {{rings: key}}\nideograms: {{sectors: [{{name: a, length: 9}}]}}\ntracks: [{track}]"
    built = draw(spec, a_csv="chrom,start,value\na,1,1\na,5,2\n")
    assert built.marks(kind=Polylines).style.dash == lengths
    assert [bool(each.style.dash) for each in built.batches("legend", Paths)] == [bool(lengths)]


@pytest.mark.parametrize(
    "keys",
    [
        "dash: {field: kind}",
        "rules: [{when: kind == 'y', set: {dash: dashed}}, {when: kind == 'z', set: {dash: dotted}}]",
    ],
)
def test_each_row_may_have_its_own_dashes_in_svg_and_pdf(draw, keys):
    built = draw.plain(f"links: [{{data: a.csv, stroke_width: 1, {keys}}}]", a_csv=PAIRS)
    assert built.links().style.dash.tolist() == [(), (4, 2.5), (1, 1.6)]
    assert re.findall(r'stroke-dasharray="(.*?)"', built.figure.svg) == ["4 2.5", "1 1.6"]
    plain = draw.plain("links: [{data: a.csv, stroke_width: 1}]", a_csv=PAIRS)
    for name, each in (("dashed", built), ("plain", plain)):
        each.figure.save(draw.folder / f"{name}.png", dpi=96)
    assert (draw.folder / "dashed.png").read_bytes() != (draw.folder / "plain.png").read_bytes()


def test_dashes_too_fine_to_see_are_refused(draw):
    spec = (
        "ideograms: {sectors: [{name: cA, length: 900}, {name: cB, length: 900}]}\nlinks: [{data: a.csv, dash: [0, 0]}]"
    )
    assert "too short" in draw.fault(spec, a_csv=PAIRS).message


@pytest.mark.parametrize(("keys", "sign"), [("", 1), ("orientation: in", -1)])
def test_a_shape_has_its_size_and_offset_as_lengths(draw, keys, sign):
    shape = "{type: rect, chrom: cA, start: 100, value: 5, width: 40, height: 20, offset: [-20, 10]}"
    rect = draw.plain(f"tracks: [{{type: shapes, {RING}, shapes: [{shape}], {keys}}}]").marks(kind=Wedges)
    middle = 210 + sign * 20
    assert (rect.r0[0], rect.r1[0]) == pytest.approx((middle - 10, middle + 10))
    assert np.radians([rect.a0[0] - 20, rect.a1[0] - 20]) * middle == pytest.approx([-20, 20])


@pytest.mark.parametrize("keys", ["type: rect, end: 5, width: 2mm", "type: point, height: 2mm"])
def test_a_length_that_would_do_nothing_is_an_error(draw, keys):
    spec = f"ideograms: {{genome: hg38}}\ntracks: [{{type: shapes, shapes: [{{start: 1, {keys}}}]}}]"
    assert draw.fault(spec).place.line == 2


@pytest.mark.parametrize("track", ["type: histogram, min: 0, max: 10", "type: heatmap", "type: highlight"])
def test_padding_keeps_the_marks_away_from_the_border(draw, track):
    spec = f"tracks: [{{{track}, data: a.csv, r0: 0.5, r1: 0.9, padding: 12px, border: true}}]"
    built = draw.plain(spec, a_csv="chrom,start,end,value\ncA,0,100,10\n")
    mark, (border,) = built.marks(kind=Wedges), built.batches("track-track1.borders")
    assert np.ravel([mark.r0, mark.r1]) == pytest.approx([162, 258])
    assert (border.r0, border.r1, built.layout["tracks"][0]["r0"]) == pytest.approx((150, 270, 0.5))


def test_the_padding_of_a_sector_may_be_a_length(draw):
    sector = draw("figure: {radius: 200}\nideograms: {genome: hg38, top: 3, padding: 10px}").layout["sectors"][0]
    assert np.radians(sector["start_angle"] - sector["cell_start_angle"]) * 200 == pytest.approx(10)


def test_a_grid_may_be_dashed(draw):
    built = draw.plain(f"tracks: [{{type: shapes, {RING}, shapes: [{{value: 1}}], grid: {{dash: [2, 3]}}}}]")
    assert built.batches("track-track1.cells", Arcs)[0].style.dash == (2, 3)


def test_a_link_whose_ends_meet_is_an_open_loop(draw):
    numbers = draw.plain("links: [{data: a.csv}]", a_csv="chrom,start,chrom2,start2\ncA,450,cA,450\n").links().numbers
    t = np.linspace(0, 1, 50)[:, None]
    x, y = (np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ numbers.reshape(4, 2)).T
    assert 6 < np.ptp(y) < np.ptp(x) < 3 * np.ptp(y)


def gene_radii(draw, extra, keys=""):
    genes = "".join(f"cA\t{at}\t{at + 18}\tg{at}\t0\t+\n" for at in range(0, 1000, 20)) + extra
    numbers = (
        draw.plain(f"tracks: [{{type: genes, data: a.bed, r0: 0.5, r1: 0.9, {keys}}}]", a_bed=genes)
        .marks(kind=Paths)
        .numbers
    )
    return polar(numbers[:, 0], numbers[:, 1])[0], numbers[:, 9], numbers[:, 2]


def test_a_stray_overlap_shares_one_lane_and_hides_nothing(draw):
    angle, inner, outer = gene_radii(draw, "cA\t105\t115\tstray\t0\t+\n")
    crowded = (angle > 19) & (angle < 23)
    assert (outer - inner)[~crowded] == pytest.approx(120)
    assert (crowded.sum(), np.min(outer[crowded]) < np.max(inner[crowded])) == (2, True)


@pytest.mark.parametrize(("count", "keys"), [(25, ""), (1, "layers: 2")])
def test_many_overlaps_or_specified_layers_get_lanes_of_their_own(draw, count, keys):
    _, inner, outer = gene_radii(
        draw, "".join(f"cA\t{20 * at + 5}\t{20 * at + 15}\ts{at}\t0\t+\n" for at in range(count)), keys
    )
    assert outer - inner == pytest.approx(120 * 0.84 / 1.84)
