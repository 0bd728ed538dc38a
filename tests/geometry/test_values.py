"""Value axes: their ranges, their baselines and the guides that follow them."""

import pytest

from circspec.ir import Arcs
from tests.geometry.measures import RING, radii, wedges

ONE = "cA 0 50 3\n"


def track(draw, kind, keys, rows=ONE):
    return draw.plain(f"tracks: [{{type: {kind}, data: a.txt, {RING}, {keys}}}]", a_txt=rows)


def lines(built):
    return sorted({radius for batch in built.batches("track-track1.cells", Arcs) for radius in batch.r.tolist()})


@pytest.mark.parametrize(("baseline", "foot"), [("median", 170), ("mean", 200)])
def test_bars_grow_from_the_median_or_the_mean(draw, baseline, foot):
    # 10 px for each unit. The median is 2 and the mean 5.
    built = track(
        draw, "histogram", f"min: 0, max: 12, baseline: {baseline}", "cA 0 50 1\ncA 50 100 2\ncA 100 150 12\n"
    )
    assert wedges(built.marks())[-1] == [20, 30, foot, 270]


def test_bars_stay_in_their_ring_when_the_baseline_is_below_its_range(draw):
    assert wedges(track(draw, "histogram", "min: 2, max: 4").marks()) == [[0, 10, 150, 210]]


def test_a_range_widens_to_hold_a_stated_baseline(draw):
    built = track(draw, "scatter", "baseline: 0, max: 100, grid: false", "cA 0 50 75\ncA 50 100 100\n")
    assert radii(built.marks()) == [240, 270]
    assert lines(built) == [150]


@pytest.mark.parametrize(("baseline", "radius"), [("min", 150), ("max", 270), (1, 180)])
def test_points_have_a_line_at_their_baseline(draw, baseline, radius):
    assert lines(track(draw, "scatter", f"min: 0, max: 4, grid: false, baseline: {baseline}")) == [radius]


def test_a_cell_that_states_one_end_keeps_the_tracks_other(draw):
    built = track(draw, "scatter", "min: 0, max: 10, cells: {cA: {min: 2}, cB: {max: 4}}", "cA 0 50 4\ncB 0 50 3\n")
    assert radii(built.marks()) == [180, 240]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [("min: 0, max: 8, padding: 0.25", [170, 190, 210, 250]), ("nice: false, autoscale: cell", [150, 270, 150, 270])],
)
def test_an_overlay_shares_the_padding_and_the_cells_ranges_beneath_it(draw, keys, expected):
    tracks = f"""\
    tracks:
      - {{type: scatter, data: a.txt, {RING}, {keys}}}
      - {{type: scatter, data: a.txt, overlay: true}}
    """
    built = draw.plain(tracks, a_txt="cA 0 50 0\ncA 50 100 2\ncB 0 50 4\ncB 50 100 8\n")
    assert radii(built.marks("track1")) == radii(built.marks("track2")) == expected


def test_a_cell_with_a_background_of_its_own_keeps_the_tracks_border(draw):
    built = track(draw, "scatter", "border: true, cells: {cA: {background: red}}")
    found = [each for batch in built.batches("track-track1.borders") for each in wedges(batch)]
    assert sorted(found) == [[0, 200, 150, 270], [200, 360, 150, 270]]


def test_an_axis_does_not_label_a_value_beyond_its_range(draw):
    spec = f"""\
    figure: {{size: 800, radius: 300}}
    ideograms: {{sectors: [{{name: cA, length: 1000}}], span: 270, ticks: false, labels: false}}
    tracks: [{{type: scatter, data: a.txt, {RING}, min: 0, max: 4, axis: {{at: [-2, 1, 3, 7]}}}}]
    """
    assert sorted(draw(spec, a_txt=ONE).texts("track-track1.labels")) == ["1", "3"]
