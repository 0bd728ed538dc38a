"""Tracks that share a ring or a range, and the guides that tell them apart. All the data is made up."""

import numpy as np
import pytest

from circspec.ir import Glyphs, Paths, Texts

SECTORS = "sectors: [{name: a, length: 100}, {name: b, length: 100}]"
FILES = {
    "low_txt": "a 10 20 1\na 40 50 5\nb 10 20 10\n",
    "high_txt": "a 10 20 100\nb 10 20 300\n",
    "zero_txt": "a 10 20 0\na 40 50 -3\nb 10 20 4\nb 30 40 5\n",
    "one_tsv": "chrom\tstart\tend\tkind\na\t1\t2\tgain\nb\t1\t2\tloss\n",
    "two_tsv": "chrom\tstart\tend\tkind\na\t1\t2\texon\nb\t1\t2\tintron\n",
    "many_tsv": "chrom\tstart\tend\tkind\tn\n" + "".join(f"a\t1\t9\tk{at}\t{at}\n" for at in range(8)),
}
LOW, HIGH = "type: scatter, data: low.txt", "type: line, data: high.txt"


@pytest.fixture
def figure(draw):
    def built(*tracks, ideograms="", more=""):
        listed = "".join(f"  - {{{track}}}\n" for track in tracks)
        return draw(f"ideograms: {{{SECTORS}, {ideograms}}}\n{more}\ntracks:\n{listed}", **FILES)

    return built


def notes(built, code="no_effect"):
    return [each.message for each in built.said("note") if each.code == code]


def ranges(built):
    return [(ring.scale.whole.low, ring.scale.whole.high) for ring in built.build.compiled.circles[0].rings]


@pytest.mark.parametrize("more", ["", "legend: {rings: letters}"])
def test_the_legend_gives_the_range_of_an_overlay(figure, more):
    built = figure(LOW, f"{HIGH}, overlay: true, min: 0, max: 400", more=more)
    assert "0 to 400" in built.texts("legend")
    assert built.batches("track-track2.labels") == []


@pytest.mark.parametrize(("own", "more"), [("axis: true", ""), ("", "legend: false")])
def test_a_second_axis_stands_inside_the_cell(figure, own, more):
    built = figure(LOW, f"{HIGH}, overlay: true, min: 0, max: 400, {own}", more=more)
    (first,), (second,) = (built.batches(f"track-track{at}.labels", Texts) for at in (1, 2))
    assert {"0", "400"} <= set(second.text)
    assert first.x.max() < 0 < second.x.min()


def test_an_overlay_has_an_axis_only_if_its_ring_has_none(figure):
    built = figure("type: highlight, data: low.txt, height: 0.2", f"{LOW}, overlay: true", f"{LOW}, overlay: true")
    assert "10" in built.texts("track-track2.labels")
    assert built.batches("track-track3.labels") == []


@pytest.mark.parametrize("kind", ["histogram", "line", "area", "scatter"])
@pytest.mark.parametrize("how", ["overlay: true", "share_scale: track1"])
def test_a_shared_log_scale_drops_rows_as_an_own_one_does(figure, kind, how):
    built = figure(f"{LOW}, scale: log", f"type: {kind}, data: zero.txt, {how}")
    assert built.account(1) == figure(f"type: {kind}, data: zero.txt, scale: log").account()
    assert "nan" not in built.figure.svg.lower().replace("dominant", "")


def test_an_axis_has_the_radius_of_its_own_sector(figure):
    built = figure(f"{LOW}, sectors: b", ideograms="radius: {b: 0.7}")
    ring = built.build.compiled.circles[0].rings[0].on(1)
    (lines,) = built.batches("track-track1.labels", Paths)
    assert np.hypot(*lines.numbers[0].reshape(2, 2).T) == pytest.approx([ring.r0, ring.r1])


def test_the_key_lists_every_ring_down_to_the_last_named_one(figure):
    rows = "type: heatmap, data: many.tsv, series: kind, value: n, height: 0.03"
    words = figure(HIGH, f"{LOW}, name: Outer", rows, f"{LOW}, name: Inner", LOW).texts("legend")
    assert "high.txt" in words[1]
    assert words.index("Outer") < words.index("k0") < words.index("Inner")
    assert not any("low.txt" in each for each in words)


def test_the_rows_of_a_heat_map_have_one_ramp(figure):
    built = figure("type: heatmap, data: many.tsv, series: kind, value: n, height: 0.03")
    assert "k7" in built.texts("legend")
    assert sum(len(batch) > 8 for batch in built.batches("legend", Paths)) == 2  # the key's, and the colour bar


def test_categories_in_the_key_are_not_listed_again(figure):
    built = figure("type: scatter, data: many.tsv, value: kind, color: {field: kind}, height: 0.03")
    assert built.texts("legend").count("k3") == 1


@pytest.mark.parametrize(("ticks", "is_said"), [("true", True), ("{running: true}", False), ("false", False)])
def test_an_automatic_running_axis_is_explained(draw, ticks, is_said):
    sizes = "".join(f"contig_{at}\t{900_000 - at * 50_000}\n" for at in range(1, 9))
    built = draw(f"ideograms: {{karyotype: a.sizes, ticks: {ticks}}}", a_sizes=sizes)
    assert bool(notes(built, "running_axis")) == ("Positions run on" in built.figure.svg) == is_said


def test_tick_grids_show_on_a_default_background(figure):
    built = figure(LOW, f"{LOW}, background: pink", ideograms="ticks: {grid: {r0: 0.2}}")
    (lines,) = built.batches("track-track1.cells", Paths)
    ring = built.build.compiled.circles[0].rings[0]
    assert np.hypot(*lines.numbers[0].reshape(2, 2).T) == pytest.approx([ring.r0, ring.r1])
    assert built.batches("track-track2.cells", Paths) == []


def test_an_annotation_needs_a_value_axis_for_its_value(draw):
    spec = f"ideograms: {{{SECTORS}}}\ntracks: [{{type: heatmap, data: low.txt}}]\n"
    fault = draw.fault(spec + "annotations: [{to: {chrom: a, track: track1, value: 5}}]", **FILES)
    assert "needs a value axis" in fault.message


def test_share_scale_true_means_the_value_track_before(figure):
    first, _, last = ranges(figure(LOW, "type: tile, data: low.txt", f"{HIGH}, share_scale: true"))
    assert first == last


@pytest.mark.parametrize(
    ("tracks", "key"),
    [
        ([f"{LOW}, share_scale: true"], "share_scale"),
        (["type: heatmap, data: low.txt", f"{LOW}, share_scale: track1"], "share_scale"),
        ([LOW, f"{LOW}, overlay: true, height: 0.3"], "height"),
        ([LOW, f"{LOW}, overlay: true, side: outside"], "side"),
        (["type: heatmap, data: low.txt, cells: {a: {max: 2}}"], "max"),
        ([f"{LOW}, max: 10", f"{HIGH}, share_scale: track1, max: 400"], "max"),
    ],
)
def test_a_key_with_no_effect_gets_a_note(figure, tracks, key):
    built = figure(*tracks)
    (note,) = notes(built)
    assert note.startswith(f"'{key}' has no effect")
    assert built.said() == []


def test_a_top_level_rule_needs_one_layer_that_it_can_change(figure):
    rule = "rules: [{when: value > 2, set: {size: 12}, legend: Large}]"
    alone = figure(HIGH, more=rule)
    assert len(notes(alone)) == 1
    assert "Large" not in alone.figure.svg
    assert notes(figure(HIGH, LOW, more=rule)) == []


def test_an_overlay_on_an_overlay_is_listed_under_its_ring(figure):
    names = [f"{LOW}, name: One", f"{LOW}, name: Two, overlay: true", f"{LOW}, name: Three, overlay: true"]
    words = figure(*names, f"{LOW}, name: Four", more="legend: {rings: letters}").texts("legend")
    assert words[words.index("One") :] == ["One", "Two", "Three", "c", "Four"]


def test_a_tree_filters_its_symbols(draw):
    spec = """tracks: [{type: tree, data: t.nwk, tips: true, filter: "name != 'A'"}]"""
    assert len(draw(spec, t_nwk="((A:1,B:1):1,(C:1,D:1):1);").marks("track1-tips", Glyphs)) == 3


@pytest.mark.parametrize(("how", "count"), [("", 2), ("overlay: true", 4), ("share_scale: track1", 4)])
def test_only_related_tracks_have_one_list_of_categories(figure, how, count):
    built = figure("type: scatter, data: one.tsv, value: kind", f"type: scatter, data: two.tsv, value: kind, {how}")
    assert len(built.texts("track-track1.labels")) == count
