"""Where rings lie, and what the legend says of them."""

import pytest

from tests.geometry.measures import RING, plain_with, radii, wedges
from tests.support import PLAIN

ROW = "cA 0 50\n"


def edges(draw, *tracks, spec=PLAIN, row=ROW):
    """The radii in px of a highlight in each of these rings."""
    listed = "".join(f"  - {{type: highlight, data: a.txt, {keys}}}\n" for keys in tracks)
    built = draw(f"{spec}tracks:\n{listed}", a_txt=row)
    return [wedges(built.marks(f"track{at + 1}"))[0][2:] for at in range(len(tracks))]


def test_an_outside_ring_has_its_inner_margin_inside_it(draw):
    first, second = "side: outside, height: 20px, margin: [3px, 10px]", "side: outside, height: 20px, margin: 0"
    assert edges(draw, first, second, spec=plain_with("ticks: false")) == [[303, 323], [333, 353]]


def test_a_highlight_placed_exactly_does_not_push_outside_rings_out(draw):
    found = edges(draw, "r0: 1, r1: 1.2", "side: outside, height: 20px, margin: 0", spec=plain_with("ticks: false"))
    assert found == [[300, 360], [300, 320]]


def test_r1_and_height_place_a_ring_exactly(draw):
    assert edges(draw, "r1: 0.8, height: 0.3") == [[150, 240]]


def test_the_ring_after_an_exact_one_keeps_that_ones_inner_margin(draw):
    tracks = f"""\
    tracks:
      - {{type: tile, data: a.txt, {RING}, margin: [10px, 2px]}}
      - {{type: highlight, data: a.txt, height: 20px, margin: 0}}
    """
    assert wedges(draw.plain(tracks, a_txt=ROW).marks("track2")) == [[0, 10, 120, 140]]


def test_an_overlay_spans_all_the_rings_that_it_names(draw):
    assert edges(draw, "id: track1, r0: 0.7, r1: 0.8", "id: track2, r0: 0.5, r1: 0.6", "overlay: [track1, track2]") == [
        [210, 240],
        [150, 180],
        [150, 240],
    ]


def test_an_overlay_grows_the_same_way_as_the_track_beneath_it(draw):
    tracks = f"""\
    tracks:
      - {{type: scatter, data: a.txt, {RING}, min: 0, max: 4, orientation: in}}
      - {{type: scatter, data: a.txt, overlay: true}}
    """
    assert radii(draw.plain(tracks, a_txt="cA 0 50 1\n").marks("track2")) == [240]


def test_an_outside_ring_keeps_its_height_and_distance_on_a_sector_that_moves_in(draw):
    spec = plain_with("ticks: false", "radius: {cB: 0.5}")
    assert edges(draw, "side: outside, height: 20px, margin: 5px", spec=spec, row="cB 0 50\n") == [[155, 175]]


@pytest.mark.parametrize(("theme", "expected"), [("circos", [140, 330]), ("default", [150, 330])])
def test_only_circos_takes_a_rows_radius_below_1_from_the_ideograms_inner_edge(draw, theme, expected):
    spec = plain_with("thickness: 20px").replace("radius: 300", f"radius: 300, theme: {theme}")
    assert edges(draw, RING, spec=spec, row="cA 0 50 r0=0.5r,r1=1.1r\n") == [expected]


def test_circos_takes_a_rows_large_or_trailing_number_for_px(draw):
    spec = PLAIN.replace("radius: 300", "radius: 300, theme: circos")
    assert edges(draw, RING, spec=spec, row="cA 0 50 r0=120,r1=1r+5\n") == [[120, 305]]


@pytest.mark.parametrize(("orientation", "outside_in"), [("in", ["a", "b", "c"]), ("out", ["c", "b", "a"])])
def test_the_legend_names_a_heat_maps_rows_from_the_outside(draw, orientation, outside_in):
    track = f"{{type: heatmap, data: a.tsv, value: [a, b, c], {RING}, orientation: {orientation}}}"
    rows = "chrom\tstart\tend\ta\tb\tc\ncA\t0\t50\t1\t2\t3\n"
    built = draw(PLAIN.replace("legend: false\n", "") + f"tracks: [{track}]", a_tsv=rows)
    drawn = sorted(zip(built.marks().r0.tolist(), "abc", strict=True), reverse=True)
    assert [name for _, name in drawn] == outside_in
    assert ", ".join(outside_in) in built.texts("legend")
