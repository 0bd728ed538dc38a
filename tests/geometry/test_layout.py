import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from circspec.ir import Wedges
from tests.support import PLAIN, Workshop, colors

DATA = "data: {rows: [{chrom: cA, start: 5, end: 6, value: 1}, {chrom: cB, start: 5, end: 6, value: 10}]}"
CIRCLIZE = """
    ideograms: {sectors: [{name: a, length: 1}, {name: b, length: 1}],
      start_angle: 90, gap: 1, padding: 1, thickness: 0}
    tracks:
      - &cell {id: t1, type: line, data: {rows: []}, min: 0, max: 1, height: 0.2, margin: 0.01, padding: 0.1}
      - {<<: *cell, id: t2}
"""


def spans(built):
    return [
        (each["name"], round(each["start_angle"], 6), round(each["end_angle"], 6)) for each in built.layout["sectors"]
    ]


def rings(built):
    return [(round(track["r0"], 6), round(track["r1"], 6)) for track in built.layout["tracks"]]


def tracks(*keys):
    return "tracks:\n" + "".join(f"  - {{type: scatter, {DATA}, {own}}}\n" for own in keys)


@pytest.mark.parametrize(
    ("track", "sector", "given", "expected"),
    [
        ("t1", "a", {"at": 0.5, "value": 0.5}, {"angle": 179.5, "radius": 0.89}),
        ("t1", "b", {"angle": 0, "radius": 0.9}, {"at": 0.5028249, "value": 0.56}),
        ("t1", "a", {"angle": 0, "radius": 0.9}, {"at": 1.519774, "value": 0.56}),
        ("t2", "b", {"at": 0.25, "value": 0.75}, {"angle": 315.25, "radius": 0.7116667}),
    ],
)
def test_locate_gives_the_numbers_that_circlize_does(draw, track, sector, given, expected):
    found = draw(CIRCLIZE).figure.locate(track, sector, **given)
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("gap: 0", [("cA", 0, 200), ("cB", 200, 360)]),
        ("gap: 9, start_angle: 30", [("cA", 30, 220), ("cB", 229, 381)]),
        ("gap: 0, gap_after: {cB: 90}", [("cA", 0, 150), ("cB", 150, 270)]),
        ("gap: 0, span: 180, start_angle: -90", [("cA", -90, 10), ("cB", 10, 90)]),
        ("gap: 0, direction: counterclockwise", [("cA", 0, -200), ("cB", -200, -360)]),
        ("gap: 0, show: [cB, 'c[A]'], reverse: cB", [("cB", 160, 0), ("cA", 160, 360)]),
        ("gap: 0, scale: {cB: 2.5}", [("cA", 0, 120), ("cB", 120, 360)]),
        ("gap: 0, padding: 5", [("cA", 5, 195), ("cB", 205, 355)]),
        ("gap: 0, show: ['cA:0-100', 'cA:800-1,000']", [("cA", 0, 120), ("cA", 120, 360)]),
        ("gap: 0, hide: ['cA:100-900', cB]", [("cA", 0, 180), ("cA", 180, 360)]),
        ("gap: 0, zoom: [{region: 'cB:0-200', scale: 10}]", [("cA", 0, 100), ("cB", 100, 360)]),
        ("gap: 0, min_length: 0.9kb", [("cA", 0, 360)]),
        ("gap: 0, top: 1, merge_rest: rest", [("cA", 0, 200), ("rest", 200, 360)]),
    ],
)
def test_sector_angles(draw, keys, expected):
    assert (
        spans(draw(f"ideograms: {{sectors: [{{name: cA, length: 1000}}, {{name: cB, length: 800}}], {keys}}}"))
        == expected
    )


def test_sectors_and_ranges_from_the_data(draw):
    built = draw(
        "ideograms: {gap: 0}\ntracks: [{type: scatter, data: a.txt}]", a_txt="z -1.5 -1.5 1\ny 0 1 1\nz 1.5 1.5 2\n"
    )
    assert spans(built) == [("z", 0, 270), ("y", 270, 360)]
    assert (built.layout["sectors"][0]["start"], built.layout["sectors"][0]["end"]) == (-1.5, 1.5)


def test_marks_follow_a_zoom_and_are_split_at_a_break(draw):
    keys = "  show: ['cA:0-100', 'cA:200-300']\n  zoom: [{region: 'cA:50-100', scale: 5}]\n"
    marks = draw(PLAIN + keys + "tracks: [{type: highlight, data: a.txt}]", a_txt="cA 25 250\n").marks()
    assert np.column_stack([marks.a0, marks.a1]).ravel() == pytest.approx([22.5, 270, 270, 315])


def test_rows_on_merged_contigs_keep_their_places(draw):
    spec = "ideograms: {karyotype: a.sizes, top: 1, merge_rest: true, gap: 0}\ntracks: [{type: tile, data: a.txt}]"
    built = draw(spec, a_sizes="a\t20\nb\t300\nc\t40\n", a_txt="c 10 20\n")
    assert spans(built) == [("b", 0, 300), ("Other (2)", 300, 360)]
    assert (built.marks().a0[0], built.marks().a1[0]) == pytest.approx((330, 340))


def test_ticks_adapt_to_a_zoom(draw):
    built = draw("ideograms: {genome: hg38, show: chr7, zoom: [{region: 'chr7:140Mb-141Mb', scale: 100}]}")
    labels = {text.split()[0] for text in built.texts("ticks")}
    assert {"20", "100", "140.2", "140.8"} <= labels
    assert "20.2" not in labels


@pytest.mark.parametrize(
    ("length", "ticks", "expected"),
    [
        (1000, "{major: 250}", ["0", "250", "500", "750", "1,000"]),
        (1000, "{at: [10, 500], unit: cM}", ["10 cM", "500 cM"]),
        (1000, "{major: 500, unit: turns, unit_size: 250}", ["0 turns", "2 turns", "4 turns"]),
        ("5Mb", "{major: 2.5Mb}", ["0 Mb", "2.5 Mb", "5 Mb"]),
        ("5Mb", "{major: 2.5Mb, unit: kb}", ["0 kb", "2,500 kb", "5,000 kb"]),
    ],
)
def test_stated_ticks(draw, length, ticks, expected):
    assert (
        draw(f"ideograms: {{sectors: [{{name: a, length: {length}}}], gap: 20, ticks: {ticks}}}").texts("ticks")
        == expected
    )


def test_tracks_stack_with_their_margins(draw):
    built = draw(
        PLAIN
        + "  thickness: 0.1\n  ticks: false\n"
        + tracks(
            "height: 0.1, margin: [0.02, 0.01]",
            "height: 15px, margin: 0",
            "overlay: true",
            "side: outside, height: 0.1, margin: 0.05",
            "r0: 0.4, r1: 0.5, margin: 0",
            "height: 0.3125in, margin: 0",
        )
    )
    assert rings(built) == [(0.79, 0.89), (0.72, 0.77), (0.72, 0.77), (1.05, 1.15), (0.4, 0.5), (0.3, 0.4)]


def test_automatic_heights_share_the_room_and_leave_stated_ones(draw):
    found = rings(draw(PLAIN + tracks("height: 0.3", *[f"id: t{at}" for at in range(9)])))
    heights = [round(r1 - r0, 5) for r0, r1 in found]
    assert (heights[0], len(set(heights[1:]))) == (0.3, 1)
    assert found[-1][0] > 0.1


def test_ranges_shared_by_tracks_and_fitted_to_cells(draw):
    built = draw(
        PLAIN
        + tracks(
            "id: a, value: value * 10", "share_scale: a", "overlay: true", "autoscale: cell", "cells: {cB: {max: 50}}"
        )
    )
    highest = [[cell["max"] for cell in track["cells"]] for track in built.layout["tracks"]]
    assert highest == [[100, 100]] * 3 + [[2, 20], [10, 50]]


def test_a_track_on_some_sectors_with_cells_of_their_own(draw):
    built = draw(
        PLAIN + tracks("sectors: cB", "background: red, grid: false, cells: {cB: {background: blue, border: true}}")
    )
    assert built.account() == (2, 1, {"hidden": 1})
    assert [batch.a0.tolist() for batch in built.batches("track-track1.cells", Wedges)] == [[200]]
    assert [colors(batch.style.fill) for batch in built.batches("track-track2.cells")] == [["#ff0000"], ["#0000ff"]]
    assert [batch.a0.tolist() for batch in built.batches("track-track2.borders")] == [[200]]


def test_with_a_radius_the_canvas_is_exactly_its_size(draw):
    built = draw(PLAIN)
    assert [built.xml.get(key) for key in ("width", "height", "viewBox")] == ["800px", "800px", "0 0 800 800"]
    assert built.layout["figure"] == {"width": 800, "height": 800, "center_x": 400, "center_y": 400, "radius": 300}
    assert draw("ideograms: {genome: hg38}").xml.get("width") == "180mm"


def test_a_view_shows_part_of_the_circle(draw):
    figure = draw("figure: {size: 400, view: [0, 1.25, -0.25, 1]}\nideograms: {genome: ce11}").layout["figure"]
    assert figure == {"width": 400, "height": 400, "center_x": 0, "center_y": 320, "radius": 320}


def test_a_nested_figure_is_joined_to_its_regions(draw):
    ideograms = "{show: ['cA:0-100'], start_angle: 0, gap: 180}"
    nested = f"nested: {{ideograms: {ideograms}, radius: 0.5, tracks: [{{type: tile, {DATA}}}]}}"
    built = draw(PLAIN + nested)
    (funnel,) = built.batches("funnels")
    assert (
        funnel.r.min(),
        funnel.angle[funnel.r == 150].max(),
        funnel.angle[funnel.r == funnel.r.max()].max(),
    ) == pytest.approx((150, 180, 20))
    assert built.report["layers"] == [
        {"id": "nested-track1", "read": 2, "drawn": 1, "dropped": {"hidden": 1}, "sources": []}
    ]


@pytest.fixture(scope="module", params=["", "direction: counterclockwise, start_angle: 200, span: 250, padding: 2,"])
def twisted_figure(request, tmp_path_factory):
    return Workshop(tmp_path_factory.mktemp("trip"))(f"""
        ideograms: {{genome: hg38, show: [chr1, chr2, chrX], reverse: chr2, scale: {{chrX: 3}}, {request.param}
          zoom: [{{region: 'chr2:10Mb-11Mb', scale: 50}}]}}
        tracks: [{{id: t, type: line, data: {{rows: []}}, min: 1, max: 1000, scale: log,
          orientation: in, padding: 0.1}}]
    """).figure


@given(st.sampled_from(["chr1", "chr2", "chrX"]), st.integers(0, 150_000_000), st.floats(1, 1000))
def test_positions_round_trip(twisted_figure, sector, at, value):
    there = twisted_figure.locate("t", sector, at=at, value=value)
    back = twisted_figure.locate("t", sector, angle=there["angle"], radius=there["radius"])
    assert (back["at"], back["value"]) == (pytest.approx(at, abs=0.01), pytest.approx(value))
