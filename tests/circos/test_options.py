"""The options of the spec language that imported figures rest on."""

import re

import numpy as np
import pytest

from circspec.ir import Arcs, Paths, Polylines, Texts, Wedges
from tests.support import PLAIN, Workshop, colors, polar

RING = "r0: 0.5, r1: 0.6"  # 150 to 180 px


@pytest.fixture
def draw(tmp_path):
    """`ideograms` are more keys for the plain circle: cA to 200 degrees, cB to 360, and a radius of 300."""

    def build(layers="", ideograms=(), **files):
        return Workshop(tmp_path)(PLAIN + "".join(f"  {key}\n" for key in ideograms) + layers, **files)

    return build


def near(values):
    return pytest.approx(values, abs=0.01)


def ends(paths):
    """The angle of each spoke, and the radii of its ends."""
    (angle, r0), (_, r1) = polar(*paths.numbers[:, :2].T), polar(*paths.numbers[:, -2:].T)
    return np.round(np.column_stack([angle, r0, r1]), 2).tolist()


def test_tracks_links_and_ticks_follow_a_sectors_radius(draw):
    built = draw(
        "tracks: [{type: highlight, data: a.txt, r0: 0.5, r1: {share: 1, px: -20}}]\n"
        "links: [{data: b.txt, radius: 0.4}]",
        ["radius: {cB: 0.8}", "ticks: {at: [100], labels: false, size: 5}"],
        a_txt="cA 0 50\ncB 0 50\n",
        b_txt="cA 0 0 cB 0 0\n",
    )
    assert [(each.r0[0], each.r1[0]) for each in built.batches("track-track1.marks")] == [(120, 220), (150, 280)]
    assert ends(built.links()) == [[0, 120, 96]]
    assert ends(built.batches("ticks")[0]) == [[20, 300, 305], [220, 240, 245]]
    assert built.batches("ideograms")[0].r1.tolist() == [300, 240]
    assert built.account() == (2, 2, {})


def test_an_earlier_set_of_ticks_takes_a_place_unless_a_later_repeats(draw):
    sets = "{major: 400, size: 9}, {major: 200, size: 4, stroke_width: 2}, {major: 800, size: 1, repeat: true}"
    first, second, third = draw(ideograms=[f"ticks: [{sets}]", "hide: cB"]).batches("ticks", Paths)
    assert ([len(first), len(second), len(third)], second.style.stroke_width) == ([3, 3, 2], 2)


def test_relative_ticks_with_a_radius_a_grid_and_a_format(draw):
    keys = "major: 0.5, relative: sequence, labels: sequence, format: '%.1f%%', skip_labels: [first], sectors: cB"
    keys += ", radius: 0.5, orientation: in, size: 10, label_offset: 8"
    keys += ", label_color: red, bold: true, grid: {r0: 0.1, r1: 0.2}"
    built = draw(ideograms=[f"ticks: [{{{keys}}}]"])
    assert ends(built.batches("ticks", Paths)[0])[:2] == [[200, 150, 140], [280, 150, 140]]
    assert ends(built.batches("ideograms", Paths)[0])[1] == [280, 30, 60]
    (labels,) = built.batches("ticks", Texts)
    assert (labels.text.tolist(), colors(labels.style.fill)) == (["50.0%", "100.0%"], ["#ff0000"])
    assert labels.bold
    assert 120 < polar(labels.x, labels.y)[1][1] < 132


def test_ticks_and_labels_that_are_too_close_are_left_out(draw):
    # A step of 100 is 75 px on cA, and 150 px on cB.
    def counts(key):
        built = draw(ideograms=["scale: {cB: 2}", f"ticks: [{{major: 100, format: '%d', {key}: 100}}]"])
        return len(built.batches("ticks", Paths)[0]), len(built.texts("ticks"))

    assert (counts("min_spacing"), counts("min_label_spacing")) == ((9, 9), (20, 9))


def test_outline_names_and_breaks_of_the_ideogram(draw):
    keys = ["show: [cA:0-500, cB]", "stroke: red", "stroke_width: 3", "thickness: 20px", "ticks: false"]
    keys += ["labels: {radius: 0.5, centered: true, facing: radial}", "break_marks: {thickness: 40px}"]
    built = draw(ideograms=keys)
    _, outline, bar = built.batches("ideograms")
    assert (colors(outline.style.stroke), outline.style.stroke_width, outline.r0) == (["#ff0000"], 3, 280)
    assert ends(bar) == [[138.46, 270, 310]]
    assert polar(*(getattr(built.batches("names")[0], axis) for axis in "xy"))[1] == pytest.approx(150, abs=0.1)
    bridge = draw(ideograms=["show: [cA:0-400, cA:600-1000]", "gap_after: {cA: 20}", "break_marks: {shape: bridge}"])
    assert sorted(bridge.batches("ideograms")[-1].a0.tolist()) == near([160, 170])


def test_bands_may_be_outlined_and_unpinched_and_groups_unnamed(tmp_path):
    keys = "groups: [{name: Rat, genome: rn4}, {name: Mouse, genome: mm9}], group_labels: false, show: [rn1, mm1]"
    built = Workshop(tmp_path)(f"ideograms: {{{keys}, bands: {{pinch: false, stroke: red, stroke_width: 2}}}}")
    assert [each["end"] for each in built.layout["sectors"]] == [267_910_886, 197_195_432]
    assert [
        each.style.stroke_width for each in built.batches("ideograms") if colors(each.style.stroke) == ["#ff0000"]
    ] == [2]
    assert (built.texts("names"), built.batches("ideograms", Polylines)) == (["1", "1"], [])


@pytest.mark.parametrize(
    ("keys", "middle"),
    # The ends are a quarter turn apart at 200 px, so the chord's middle is at 141.42.
    [("bend_radius: 0", 70.71), ("bend_radius: 0, purity: 0", 141.42), ("bend_radius: 0.1, crest: 0.5", 69.59)],
)
def test_a_link_is_pulled_towards_its_bend_radius(draw, keys, middle):
    links = draw(f"links: [{{data: a.txt, radius: 200px, {keys}}}]", a_txt="cA 0 0 cA 450 450\n").links()
    points = links.numbers.reshape(-1, 2)
    halfway = np.array([1, 3, 3, 1]) @ points / 8 if links.verbs == "MC" else points[6]
    assert polar(*halfway) == near((45, middle))


def test_rows_and_rules_twist_ribbons(draw):
    rows = "cA 0 50 cB 0 50\ncA 0 50 cB 0 50 flat=1\ncA 0 55 cB 0 50\n"
    rule = "rules: [{when: size > 50, set: {twist: never}}]"
    links = draw(f"links: [{{data: a.txt, ribbon: true, twist: always, {rule}}}]", a_txt=rows).links()
    assert links.numbers[:, 12].tolist() == near([210, 200, 200])


def test_grids_and_bands_in_per_cent_of_an_exact_range(draw):
    grids = "[{step: 25%, min: 25%, skip: [75%], color: red}, {step: 4, origin: 0%, max: 6}]"
    keys = f"nice: false, empty_cells: false, grid: {grids}, background: [{{color: red, min: 50%, stroke: blue}}]"
    built = draw(f"tracks: [{{type: histogram, data: a.txt, {RING}, {keys}}}]", a_txt="cA 0 5 1\ncA 5 9 9\n")
    assert [each.r.tolist() for each in built.batches("track-track1.cells", Arcs)] == [[157.5, 180], [150, 165]]
    (band,) = built.batches("track-track1.cells", Wedges)
    assert (band.r0, band.a1.tolist(), colors(band.style.stroke)) == (165, [200], ["#0000ff"])


def test_bars_extend_and_have_one_outline(draw):
    keys = "min: 0, max: 3, extend: 60, outline: steps, stroke: red"
    built = draw(
        f"tracks: [{{type: histogram, data: a.txt, {RING}, {keys}}}]", a_txt="cA 100 150 2\ncA 0 50 1\ncA 300 350 3\n"
    )
    bars, line = built.marks(kind=Wedges), built.marks(kind=Polylines)
    assert (bars.a0.tolist(), bars.a1.tolist()) == (near([0, 15, 60]), near([15, 30, 70]))
    assert line.r.tolist() == near([150, 160, 160, 160, 160, 170, 170, 150, 150, 180, 180, 150])


def test_a_stack_may_have_its_largest_value_first(draw):
    bars = draw(
        f"tracks: [{{type: histogram, data: a.txt, {RING}, max: 3, order: value}}]", a_txt="cA 0 50 1,2\n"
    ).marks()
    assert (bars.r0.tolist(), bars.r1.tolist()) == (near([170, 150]), near([180, 170]))


@pytest.mark.parametrize(
    ("keys", "feet"),
    [
        ("layers: 3", [150, 156, 162]),
        ("layers: 3, orientation: center", [163, 169, 157]),
        ("layers: 2, excess: first", [150, 156, 150]),
    ],
)
def test_lanes_are_placed_exactly(draw, keys, feet):
    keys += ", thickness: 4px, lane_gap: 2, clearance: 20, color: blue, excess_color: red, backwards: swap"
    tiles = draw(
        f"tracks: [{{type: tile, data: a.txt, {RING}, {keys}}}]", a_txt="cA 0 50\ncA 100 20\ncA 60 90\n"
    ).marks()
    assert (tiles.r0.tolist(), colors(tiles.style.fill, 3)[2]) == (
        near(feet),
        "#ff0000" if "first" in keys else "#0000ff",
    )


def test_labels_stack_or_are_nudged_and_those_left_out_are_counted(draw):
    def placed(stack):
        keys = f"r0: 0.5, r1: 0.72, orientation: out, font_size: 10, stack: {stack}"
        rule = "rules: [{when: name == 'bbbb', set: {bold: true, italic: true}}]"
        built = draw(
            f"tracks: [{{type: text, data: a.txt, {keys}, {rule}}}]",
            a_txt="cA 450 450 aaaa\ncA 450 450 bbbb\ncA 450 450 cccc\n",
        )
        plain, bold = built.batches("track-track1.marks", Texts)
        assert (plain.bold, bold.bold, bold.italics[0]) == (False, True, (0, 4))
        return built.account(), round(bold.x[0] - plain.x[0]), abs(round(bold.y[0] - plain.y[0]))

    assert placed("{gap: 4}") == ((3, 2, {"no_room": 1}), 27, 0)
    assert placed("{gap: 4, nudge: 20, spacing: 3}") == ((3, 3, {}), 0, pytest.approx(11, abs=1))


def test_row_options_stepped_colours_stubs_and_own_suffixes(draw):
    tracks = [
        "{type: tile, data: a.txt, color: blue, row_options: {color: stroke, z: false}}",
        "{type: heatmap, data: b.txt, color: {range: [red, blue_a7], stepped: true}}",
        f"{{type: connector, data: b.txt, {RING}, stub: [0.1, 0.6]}}",
    ]
    files = {"a_txt": "cA 0 50 color=red,z=high\n", "b_txt": "cA 0 1 0\ncA 10 11 4\ncA 20 21 10\n"}
    built = draw(f"colors: {{_a7: '#00000080'}}\ntracks: [{', '.join(tracks)}]", **files)
    assert colors([built.marks().style.fill, built.marks().style.stroke]) == ["#0000ff", "#ff0000"]
    assert colors(built.marks("track2").style.fill) == ["#ff0000", "#ff0000", "#0000ff80"]
    assert built.marks("track3").r[:4].tolist() == near([150, 153, 162, 180])


def test_two_parts_of_a_banded_chromosome_may_differ_in_colour(tmp_path):
    keys = "genome: hg38, show: [chr1:0-9Mb, chr1:20Mb-30Mb], color: {chr1: red, chr1:20Mb-30Mb: blue}"
    built = Workshop(tmp_path)(f"ideograms: {{{keys}, bands: {{opacity: 0.5}}}}")
    assert ["#ff0000", "#0000ff"] in [colors(each.style.fill) for each in built.batches("ideograms")]


@pytest.mark.parametrize(
    ("keys", "reach"), [("", 0.6), ("row_options: {r1: r1}", 0.8), ("rules: [{when: start > 9, set: {r0: 0.1}}]", 0.8)]
)
def test_a_connector_takes_its_own_edge_on_request(draw, keys, reach):
    built = draw(f"tracks: [{{type: connector, data: a.txt, r0: 0.5, r1: 0.6, {keys}}}]", a_txt="cA 5 9 r1=0.8r\n")
    assert built.marks().r.max() == pytest.approx(reach * built.build.compiled.circles[0].context.radius)


def test_a_figure_that_is_cut_off_is_told_the_size_that_its_text_needs(tmp_path):
    label = "{type: text, data: {rows: [{chrom: a, start: 1, name: a long label}]}, r0: 1, r1: 3, stack: true}"
    spec = f"figure: {{size: %s, radius: 100}}\nideograms: {{sectors: [{{name: a, length: 99}}]}}\ntracks: [{label}]"
    (warning,) = Workshop(tmp_path)(spec % 240).said()
    needed = int(re.search(r"(\d+)px", warning.message)[1])
    assert [len(Workshop(tmp_path)(spec % size).said()) for size in (needed - 2, needed)] == [1, 0]
