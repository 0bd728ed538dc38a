"""Less used keys of the track types."""

import pytest

from circspec.compiler.build import Build
from tests.geometry.measures import RING, path_ends, wedges
from tests.support import PLAIN, Built, colors


def test_a_tile_under_a_long_one_is_in_excess_whatever_came_between(draw):
    track = "{type: tile, data: a.txt, layers: 1, excess: first, color: blue, excess_color: red}"
    marks = draw.plain(f"tracks: [{track}]", a_txt="cA 0 500\ncA 100 200\ncA 300 400\ncA 600 700\n").marks()
    found = dict(zip(marks.a0.round(4).tolist(), colors(marks.style.fill, 4), strict=True))
    assert found == {0: "#0000ff", 20: "#ff0000", 60: "#ff0000", 120: "#0000ff"}


def test_the_legend_has_an_entry_for_categories_that_the_range_does_not_list(draw):
    track = "{type: highlight, data: a.tsv, color: {field: kind, range: {DEL: red}, missing: lime}}"
    rows = "chrom\tstart\tend\tkind\ncA\t0\t50\tDEL\ncA\t50\t100\tDUP\n"
    built = draw(PLAIN.replace("legend: false\n", "") + f"tracks: [{track}]", a_tsv=rows)
    assert colors(built.marks().style.fill) == ["#ff0000", "#00ff00"]
    assert "#00ff00" in [color for batch in built.batches("legend") for color in colors(batch.style.fill)]


def test_a_functions_rectangle_may_be_given_by_any_two_opposite_corners(draw):
    spec = draw.write(PLAIN + f"tracks: [{{type: panel, draw_with: box, sectors: cA, {RING}, min: 0, max: 4}}]")
    built = Built(Build(spec, functions={"box": lambda cell: cell.rects(100, 3, 50, 1)}))
    assert wedges(built.marks()) == [[10, 20, 180, 240]]


def test_bars_extend_across_a_gap_of_just_the_stated_size(draw):
    track = f"{{type: histogram, data: a.txt, {RING}, min: 0, max: 4, extend: 50}}"
    built = draw.plain(f"tracks: [{track}]", a_txt="cA 0 50 1\ncA 100 150 2\ncA 205 250 3\n")
    assert wedges(built.marks()) == [[0, 15, 150, 180], [15, 30, 150, 210], [41, 50, 150, 240]]


def test_a_stack_below_zero_also_has_its_largest_bar_at_its_foot(draw):
    track = f"{{type: histogram, data: a.txt, {RING}, min: -4, max: 0, order: value}}"
    built = draw.plain(f"tracks: [{track}]", a_txt="cA 0 50 -1,-3\n")
    assert sorted(wedges(built.marks())) == [[0, 10, 150, 180], [0, 10, 180, 270]]


def test_grouped_bars_share_the_stated_width(draw):
    track = f"{{type: histogram, data: a.txt, {RING}, min: 0, max: 4, bars: grouped, width: 0.5}}"
    built = draw.plain(f"tracks: [{track}]", a_txt="cA 0 200 1,2\n")
    assert wedges(built.marks()) == [[10, 20, 150, 180], [20, 30, 150, 210]]


def test_a_connector_on_a_ring_goes_the_short_way_over_the_origin(draw):
    spec = f"""\
    figure: {{size: 800, radius: 300}}
    ideograms: {{sectors: [{{name: p, length: 360, circular: true}}]}}
    tracks: [{{type: connector, data: a.txt, {RING}}}]
    """
    assert path_ends(draw(spec, a_txt="p 10 350\n").marks()) == [[10, 150, -10, 270]]


@pytest.mark.parametrize(("orientation", "start", "end"), [("out", 60, 120), ("in", 120, 60)])
def test_a_connector_with_its_own_radii_follows_the_orientation(draw, orientation, start, end):
    track = f"{{type: connector, data: a.txt, orientation: {orientation}, rules: [{{set: {{r0: 0.2, r1: 0.4}}}}]}}"
    assert path_ends(draw.plain(f"tracks: [{track}]", a_txt="cA 50 100\n").marks()) == [[10, start, 20, end]]
