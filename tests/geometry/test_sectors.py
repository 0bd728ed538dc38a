"""Which sectors and rows are kept, and where zooms and origins put them."""

import pytest

from circspec.ir import Polylines
from tests.geometry.measures import RING, path_ends, plain_with, wedges
from tests.support import PLAIN

HIGHLIGHT = f"tracks: [{{type: highlight, data: a.txt, {RING}}}]"


@pytest.mark.parametrize(("least", "kept"), [(800, ["cA", "cB"]), (801, ["cA"])])
def test_min_length_leaves_out_only_shorter_sequences(draw, least, kept):
    built = draw(plain_with(f"min_length: {least}"))
    assert [sector["name"] for sector in built.layout["sectors"]] == kept


def test_a_row_that_starts_at_its_sectors_end_is_out_of_range(draw):
    built = draw.plain(HIGHLIGHT, a_txt="cA 900 1000\ncA 1000 1100\n")
    assert wedges(built.marks()) == [[180, 200, 150, 270]]
    assert built.account() == (2, 1, {"out_of_range": 1})
    assert [each.code for each in built.said()] == ["out_of_range"]


def test_a_row_over_the_origin_of_a_ring_follows_the_zoom_beyond_it(draw):
    # 100 positions at nine times their size and 900 at their own: 180 degrees each.
    spec = """\
figure: {size: 800, radius: 300}
ideograms:
  sectors: [{name: p, length: 1000, circular: true}]
  zoom: [{region: "p:0-100", scale: 9}]
"""
    built = draw(spec + HIGHLIGHT, a_txt="p 900 1050\n")
    assert wedges(built.marks()) == [[340, 360 + 90, 150, 270]]


def test_where_zooms_overlap_the_later_wins(draw):
    # 100 positions at 5 and 100 at 15 make 2,000, and the other 1,600 make a degree ten of those.
    zooms = "zoom: [{region: 'cA:0-200', scale: 5}, {region: 'cA:100-200', scale: 15}]"
    built = draw(plain_with(zooms) + HIGHLIGHT, a_txt="cA 100 200\n")
    assert wedges(built.marks()) == [[50, 200, 150, 270]]


def test_a_zoomed_sector_asks_for_the_detail_of_its_most_enlarged_part(draw):
    # The zoom doubles the whole length to 3,600, so a degree is ten positions, and one within the zoom.
    built = draw(plain_with("zoom: [{region: 'cA:0-200', scale: 10}]"))
    (layout,) = built.build.compiled.circles
    assert layout.context.axis.finest() == pytest.approx([1, 10])


def test_a_segment_that_an_open_origin_cuts_goes_on_from_the_value_it_had_reached(draw):
    shape = "{type: segment, chrom: cA, start: 900, end: 1100, value: 0, value2: 4}"
    built = draw(
        plain_with("circular: [cA]") + f"tracks: [{{type: shapes, {RING}, min: 0, max: 4, shapes: [{shape}]}}]"
    )
    assert sorted(path_ends(built.marks(kind=Polylines))) == [[0, 210, 20, 270], [180, 150, 200, 210]]


def test_a_view_has_its_longer_side_as_long_as_size(draw):
    built = draw(PLAIN.replace("radius: 300", "view: [-1, 1, 0, 1]"))
    assert built.layout["figure"]["radius"] == 400


def test_a_zoom_past_the_end_of_a_circular_sequence_goes_on_from_its_start(draw):
    def figure(*regions):
        zooms = ", ".join(f"{{region: 'p:{region}', scale: 5}}" for region in regions)
        return draw(f"ideograms: {{sectors: [{{name: p, length: 1000, circular: true}}], zoom: [{zooms}]}}").figure.svg

    assert figure("900-1100") == figure("900-1000", "0-100") != figure("900-1000")
