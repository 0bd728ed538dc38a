"""Each type's geometry, in numbers. In PLAIN a position is five times its angle, and the radius is 300."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import PLAIN, Workshop, colors, polar

RING = "r0: 0.5, r1: 0.9"  # 150 to 270 px


def wedges(batch):
    return np.column_stack(np.broadcast_arrays(batch.a0, batch.a1, batch.r0, batch.r1)).round(6).tolist()


def test_scatter_is_at_the_middle_and_the_value(draw):
    for orientation, radii in (("out", [180, 270]), ("in", [240, 150])):
        track = f"{{type: scatter, data: a.txt, {RING}, min: 0, max: 4, orientation: {orientation}}}"
        marks = draw.plain(f"tracks: [{track}]", a_txt="cA 100 200 1\ncB 50 50 4\n").marks()
        assert np.concatenate(polar(marks.x, marks.y)) == pytest.approx([30, 210, *radii])


@pytest.mark.parametrize(
    ("scale", "low", "high", "value"), [("log", 1, 100, 10), ("sqrt", 0, 16, 4), ("symlog", 0, 99, 9)]
)
def test_scales_put_their_middle_value_mid_ring(draw, scale, low, high, value):
    track = f"{{type: scatter, data: a.txt, {RING}, scale: {scale}, min: {low}, max: {high}}}"
    marks = draw.plain(f"tracks: [{track}]", a_txt=f"cA 1 2 {value}\n").marks()
    assert polar(marks.x, marks.y)[1] == pytest.approx([210])


@pytest.mark.parametrize(
    ("bars", "expected"),
    [
        ("stacked", [[0, 30, 180, 210], [0, 30, 150, 180], [0, 30, 210, 270]]),
        ("grouped", [[0, 10, 180, 210], [10, 20, 150, 180], [20, 30, 180, 240]]),
        ("filled", [[0, 30, 180, 187.5], [0, 30, 172.5, 180], [0, 30, 187.5, 202.5]]),
    ],
)
def test_several_values_in_a_row(draw, bars, expected):
    track = f"{{type: histogram, data: a.txt, {RING}, min: -1, max: 3, bars: {bars}, color: [red, lime, blue]}}"
    built = draw.plain(f"tracks: [{track}]", a_txt="cA 0 150 1,-1,2\n")
    assert wedges(built.marks()) == expected
    assert colors(built.marks().style.fill) == ["#ff0000", "#00ff00", "#0000ff"]
    assert built.account() == (1, 1, {})


def test_heat_map_rows_run_inward_whether_wide_or_long(draw):
    wide = draw.plain(
        f"tracks: [{{type: heatmap, data: a.csv, {RING}, value: [x, y]}}]", a_csv="chrom,start,end,y,x\ncA,0,50,1,2\n"
    )
    long = draw.plain(
        f"tracks: [{{type: heatmap, data: a.csv, {RING}, series: s}}]",
        a_csv="chrom,start,end,s,value\ncA,0,50,x,2\ncA,0,50,y,1\n",
    )
    assert wedges(wide.marks()) == [[0, 10, 210, 270], [0, 10, 150, 210]]
    assert wide.figure.svg == long.figure.svg


def test_an_area_changes_colour_where_it_crosses_its_baseline(draw):
    rules = "[{when: value < 0, set: {color: red}}]"
    track = f"{{type: area, data: a.txt, {RING}, min: -1, max: 3, color: blue, rules: {rules}}}"
    area = draw.plain(f"tracks: [{track}]", a_txt="cA 0 0 3\ncA 4 4 -1\n").marks()
    assert colors(area.style.fill) == ["#0000ff", "#ff0000"]
    assert area.angle == pytest.approx([0, 0.6, 0.6, 0, 0.6, 0.8, 0.8, 0.6])
    assert area.r == pytest.approx([270, 180, 180, 180, 180, 150, 180, 180])


def test_a_line_breaks_at_max_gap_and_closes_round_a_ring(draw):
    text = "".join(f"p {at} {at + 10} {at}\n" for at in range(0, 100, 10))
    ring = "ideograms: {sectors: [{name: p, length: 100, circular: true}]}\n"
    ring += "tracks: [{type: line, data: a.txt, max_gap: 5}]"
    closed = draw(ring, a_txt=text).marks()
    assert (closed.angle[-1] - closed.angle[0], closed.r[-1]) == (pytest.approx(360), closed.r[0])
    assert len(draw(ring, a_txt=text.replace("p 50 60 50\n", "")).marks()) == 2


def test_tiles_that_overlap_go_in_further_lanes(draw):
    text = "cA 0 100\ncA 50 150\ncA 100 200\ncA 60 70\n"
    built = draw.plain(f"tracks: [{{type: tile, data: a.txt, {RING}}}]", a_txt=text)
    assert np.unique(built.marks().r0, return_inverse=True)[1].tolist() == [0, 1, 0, 2]
    assert (built.marks().r0.min(), built.marks().r1.max()) == pytest.approx((150, 270))
    hidden = draw.plain("tracks: [{type: tile, data: a.txt, layers: 2, excess: hide}]")
    assert (hidden.account(), hidden.said()[0].place.line) == ((4, 3, {"no_room": 1}), 4)


def test_a_highlight_row_may_set_its_radii(draw):
    built = draw.plain(
        f"tracks: [{{type: highlight, data: a.txt, {RING}}}]", a_txt="cA 0 50\ncA 50 100 r0=0.2r,r1=0.5r+10p\n"
    )
    assert wedges(built.marks()) == [[0, 10, 150, 270], [10, 20, 60, 160]]


def test_a_connector_goes_from_its_start_inside_to_its_end_outside(draw):
    line = draw.plain(f"tracks: [{{type: connector, data: a.txt, {RING}}}]", a_txt="cA 100 50\n").marks()
    assert (line.angle[0], line.r[0], line.angle[-1], line.r[-1]) == pytest.approx((20, 150, 10, 270))


def test_one_line_and_two_line_links_are_the_same(draw):
    one = draw.plain("links: [{data: a.txt, radius: 0.5, radius2: 0.6}]", a_txt="cA 0 100 cB 0 100 color=red\n")
    two = draw.plain("links: [{data: a.txt, radius: 0.5, radius2: 0.6}]", a_txt="l1 cA 0 100 color=red\nl1 cB 0 100\n")
    assert one.figure.svg == two.figure.svg
    numbers = one.links().numbers[0]
    assert (*polar(*numbers[:2]), *polar(*numbers[-2:])) == pytest.approx((10, 150, 210, 180))


@pytest.mark.parametrize(
    ("row", "keys", "twist", "twisted"),
    [
        ("cA 0 100 cB 0 100", "", "auto", False),
        ("cA 0 100 cB 0 100", "  reverse: cB\n", "auto", False),
        ("cA 100 0 cB 100 0", "", "auto", False),
        ("cA 0 100 cB 100 0", "", "auto", True),
        ("cA 0 100 cB 100 0", "  reverse: cB\n", "auto", True),
        ("cA 0 100 cB 100 0", "", "never", False),
        ("cA 0 100 cB 0 100", "", "literal", True),
        ("cA 0 100 cB 0 100", "  reverse: cB\n", "literal", False),
    ],
)
def test_only_inversions_twist(draw, row, keys, twist, twisted):
    ribbon = draw(f"{PLAIN}{keys}links: [{{data: a.txt, ribbon: true, twist: {twist}}}]", a_txt=row).links().numbers[0]
    assert ribbon[3:5].tolist() == pytest.approx([0, 20])
    assert (ribbon[12] > ribbon[13]) == twisted


def test_a_link_is_as_deep_as_its_ends_are_far_apart(draw):
    text = "".join(f"cA 0 0 cA {to} {to}\n" for to in (0, 50, 300, 900))
    points = draw.plain("links: [{data: a.txt, radius: 1}]", a_txt=text).links().numbers.reshape(4, 4, 2)
    depths = 300 - np.hypot(*np.einsum("k,nkd->dn", np.array([1, 3, 3, 1]) / 8, points))
    assert 10 < depths[0] < 30
    assert (np.diff(depths) > 0).all()


def test_a_ribbon_is_cut_in_matching_parts_at_a_break(draw):
    built = draw(
        f"{PLAIN}  hide: ['cA:400-600']\nlinks: [{{data: a.txt, ribbon: true}}]", a_txt="cA 300 700 cB 0 800\n"
    )
    ends = built.links().numbers[:, [3, 4, 12, 13]] / 360 * 1600
    assert ends.ravel() == pytest.approx([300, 400, 800, 1000, 400, 500, 1400, 1600])
    assert built.account() == (1, 1, {})


ROWS = st.lists(
    st.tuples(st.sampled_from(["cA", "cB"]), st.integers(0, 700), st.integers(0, 100), st.integers(-50, 50)),
    min_size=1,
    max_size=12,
    unique_by=lambda row: (row[0], row[1]),
)
KINDS = st.sampled_from(["scatter", "line", "area", "histogram", "heatmap", "tile", "highlight", "connector", "text"])


def points_of(folder, kind, rows, keys):
    text = "".join(f"{chrom} {start} {start + size} {value}\n" for chrom, start, size, value in rows)
    spec = PLAIN.replace("gap: 0", keys) + f"tracks: [{{type: {kind}, data: a.txt, {RING}}}]"
    built = Workshop(folder)(spec, a_txt=text)
    points = []
    for batch in built.batches("track-track1.marks"):
        if hasattr(batch, "a0"):
            points += [np.broadcast_arrays(batch.a0, batch.r0), np.broadcast_arrays(batch.a1, batch.r1)]
        else:
            points.append((batch.angle, batch.r) if hasattr(batch, "r") else polar(batch.x, batch.y))
    return built, np.hstack(points)


@given(KINDS.filter(lambda kind: kind != "text"), ROWS, st.booleans())
def test_shapes_stay_in_their_cells(tmp_path_factory, kind, rows, reverse):
    built, (angle, r) = points_of(
        tmp_path_factory.mktemp("cell"), kind, rows, "gap: 20\n  start_angle: 5" + "\n  reverse: cA" * reverse
    )
    cells = [(each["cell_start_angle"] - 1e-6, each["cell_end_angle"] + 1e-6) for each in built.layout["sectors"]]
    assert np.any([(angle >= low) & (angle <= high) for low, high in cells], axis=0).all()
    assert ((r > 150 - 1e-6) & (r < 270 + 1e-6)).all()
    assert built.account() == (len(rows), len(rows), {})


@given(KINDS, ROWS, st.randoms(use_true_random=False))
def test_row_order_does_not_move_a_mark(tmp_path_factory, kind, rows, random):
    folder = tmp_path_factory.mktemp("order")
    first, second = (points_of(folder, kind, own, "gap: 2")[1] for own in (rows, random.sample(rows, len(rows))))
    assert sorted(first.T.round(6).tolist()) == sorted(second.T.round(6).tolist())
