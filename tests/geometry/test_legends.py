"""The legend says what the figure shows, once, and fits where it is put. All the data is made up."""

import numpy as np
import pytest

from circspec.data.value_titles import in_print
from circspec.guides.legend import make_legend
from circspec.ir import Box, Paths, Texts
from circspec.layout.page_limits import PageLimits
from circspec.lower.text import corners
from circspec.spec.figure import LegendOptions
from circspec.style.legend.keys import LegendEntry, Swatches

OPEN = "ideograms: {sectors: [{name: chrA, length: 1000}, {name: chrB, length: 800}]}\n"
CLOSED = "ideograms: {sectors: [{name: chrA, length: 1000}], circular: true}\n"
ROWS = "chrom\tstart\tend\tdepth\tkind\n" + "".join(
    f"chrA\t{at * 100}\t{at * 100 + 90}\t{at - 4}\t{'xy'[at % 2]}\n" for at in range(10)
)
LINKS = "chrA 10 50 chrB 300 350\nchrA 700 720 chrB 10 50\n"
RULES = '[{when: value > 0, set: {color: "#00aa00"}, legend: Up}, {when: value <= 0, set: {color: "#aa00aa"}}]'
GREEN, PURPLE = 0x00AA00FF, 0xAA00AAFF


@pytest.fixture
def figure(draw):
    def built(*tracks, head=OPEN, more=""):
        listed = "".join(f"  - {{data: a.tsv, {track}}}\n" for track in tracks)
        return draw(f"{head}{more}\ntracks:\n{listed}", a_tsv=ROWS, links_txt=LINKS)

    return built


def fills(built):
    return [np.atleast_1d(batch.style.fill).tolist() for batch in built.batches("legend", Paths)]


def legend_points(built, group="legend"):
    return np.concatenate([corners(batch) for batch in built.batches(group, Texts)]).reshape(-1, 2)


def opening(built):
    return built.layout["sectors"][-1]["gap_after"]


def test_a_colour_bar_has_the_files_own_column_name_and_says_its_ring(figure):
    assert figure("type: heatmap, name: Tumour").texts("legend")[:2] == ["depth", "Ring: Tumour"]


@pytest.mark.parametrize(
    ("source", "title"),
    [("-log10(p)", "−log₁₀(p)"), ("`a b`*2 - c**2", "a b × 2 − c²"), ("Mean fold-change", "Mean fold-change")],
)
def test_an_expression_is_titled_as_in_print(source, title):
    assert in_print(source) == title


def test_a_bar_over_an_expression_names_the_column_behind_value(figure):
    assert figure("type: histogram, name: N, color: {expr: value * 2}").texts("legend")[0] == "depth × 2"


def test_the_key_shows_both_colours_of_a_ring_and_no_numbers(figure):
    built = figure(f"type: area, name: Skew, rules: {RULES}", head=CLOSED)
    assert sorted(fills(built)[0]) == [GREEN, PURPLE]
    assert built.texts("legend")[:2] == ["Rings, from the outside", "Skew"]


def test_the_key_shows_the_colour_of_an_unnamed_overlay_with_its_ring(figure):
    ring, overlay = 'type: area, name: Skew, color: "#00aa00"', 'type: area, overlay: true, color: "#aa00aa"'
    assert fills(figure(ring, overlay, head=CLOSED)) == [[GREEN, PURPLE]]


@pytest.mark.parametrize(
    "shading",
    [
        "color: {field: depth}",
        'color: {field: depth, range: [white, "hsl(${item}, 70%, 40%)"]}',
        'color: {field: depth, scale: threshold, domain: [0, 3], range: [white, "hsl(${item}, 70%, 40%)"]}',
        'color: "hsl(${item}, 70%, 40%)", opacity: {field: depth}',
    ],
)
def test_twenty_rings_take_a_row_each_and_one_scale(figure, shading):
    hues = list(range(0, 360, 18))
    texts = figure(f'type: highlight, each: {hues}, name: "S${{item}}", {shading}', head=CLOSED).texts("legend")
    assert texts[:22] == ["Rings, from the outside", *(f"S{hue}" for hue in hues), "depth"]
    assert len(texts) < 29


def test_repeated_rules_and_layers_appear_once(figure):
    named_apart = figure(f'type: scatter, each: [a, b, c, d], name: "${{item}}", rules: {RULES}')
    named_alike = figure("type: line, each: [a, b, c], name: Depth", head=CLOSED)
    assert named_apart.texts("legend") == ["Up"]
    assert named_alike.texts("legend").count("Depth") == 1


@pytest.mark.parametrize("head", [OPEN, CLOSED, OPEN + "legend: {rings: letters}\n"])
@pytest.mark.parametrize(
    "track",
    [
        "type: histogram, name: N, transform: [{bin: 125, op: count}]",
        "type: line, transform: [{coverage: 125}]",
        "type: histogram, name: N, height: 8px, transform: [{bin: 125}]",
        "type: heatmap, name: N, transform: [{bin: 125}], color: {title: Mine}",
        "type: histogram, name: Hits per 125 bp, transform: [{bin: 125, op: count}]",
    ],
)
def test_a_density_says_its_bin_size_once(figure, head, track):
    built = figure(track, head=head)
    assert " ".join(built.texts("legend") + built.texts("track-track1")).count("125") == 1


def test_long_names_wrap_and_longer_ones_become_letters(figure):
    wrapped = figure("type: histogram, name: Mean depth of all the reads", "type: line, name: Share of repeats")
    lettered = figure("type: histogram, name: Depth", "type: line, name: Pseudouridylations_in_total")
    assert (opening(wrapped) < 20, wrapped.texts("legend")) == (True, [])
    assert "Mean depth of all the reads" in " ".join(wrapped.texts("track-track1"))
    assert (opening(lettered) < 12, lettered.texts("ring-letters")) == (True, ["a", "b"])
    assert lettered.texts("legend")[1:] == ["a", "Depth", "b", "Pseudouridylations_in_total"]


def test_a_name_that_no_legend_can_show_stays_in_the_gap(figure):
    built = figure("type: line, name: Pseudouridylations_in_total", more="legend: false")
    assert "Pseudouridylations_in_total" in built.texts("track-track1")


def test_letters_run_from_the_ideogram_to_the_links(figure):
    more = "legend: {rings: letters}\nlinks: [{data: links.txt, name: Blocks}]"
    built = figure("type: tile, name: In", "type: tile, name: Out, side: outside", more=more)
    assert built.texts("ring-letters") == list("abcd")
    assert built.texts("legend")[1:] == ["a", "Out", "b", "Chromosomes", "c", "In", "d", "Blocks"]


def test_letters_go_past_z_and_leave_a_circle_closed(figure):
    track = f'type: tile, each: {list(range(30))}, name: "S${{item}}"'
    built = figure(track, head=CLOSED, more="legend: {rings: letters}")
    assert (opening(built), built.texts("ring-letters")[24:28]) == (0, ["y", "z", "aa", "ab"])


def test_the_rings_leave_room_for_a_legend_under_the_centres_text(figure):
    track = f'type: histogram, each: {list(range(12))}, name: "Sample number ${{item}}"'
    built = figure(track, head=CLOSED, more="legend: {position: center}\nfigure: {center: Title}")
    legend, text = legend_points(built), legend_points(built, "center")
    assert np.hypot(*np.vstack([legend, text]).T).max() < built.build.compiled.circles[0].rings[-1].r0
    assert (text[:, 1].max() < legend[:, 1].min(), built.said()) == (True, [])


@pytest.mark.parametrize(
    ("track", "more", "reason"),
    [("", "links: [{data: links.txt}]", "cover the links"), (", r0: 0.05, r1: 0.9", "", "enough room")],
)
def test_a_legend_that_cannot_be_in_the_middle_moves_out_with_a_warning(figure, track, more, reason):
    built = figure(f"type: heatmap{track}", more=f"legend: {{position: center}}\n{more}")
    assert [(each.code, reason in each.message) for each in built.said()] == [("legend_moved", True)]
    assert np.hypot(*legend_points(built).T).min() > built.build.compiled.circles[0].context.radius


@pytest.mark.parametrize("position", ["top-right", "bottom-right", "top-left", "bottom-left"])
def test_a_small_legend_in_a_corner_costs_no_page(figure, position):
    track = "type: tile, color: {field: kind}"
    built, bare = (figure(track, more=f"legend: {own}") for own in (f"{{position: {position}}}", "false"))
    points = legend_points(built)
    assert built.scene.page == bare.scene.page
    assert np.hypot(*points.T).min() > built.build.compiled.circles[0].outer
    assert (np.sign(points) == (1 if "right" in position else -1, 1 if "bottom" in position else -1)).all()


def test_a_long_block_is_split_to_fit_a_narrow_page(figure):
    theme = figure("type: tile").build.compiled.circles[0].context.theme
    key = Swatches("Kinds", tuple(LegendEntry(f"Kind {at}", GREEN) for at in range(36)))
    placed = make_legend([key], LegendOptions(), theme).placed("bottom", Box.square(160), None, PageLimits())
    assert (placed.page.width, placed.box.height < 120) == (320, True)


def test_many_rows_of_a_heat_map_on_a_closed_circle_take_a_line_each(figure):
    series = [f"depth + {at}" for at in range(20)]
    assert figure(f"type: heatmap, name: N, value: {series}", head=CLOSED).texts("legend")[1:22] == ["N", *series]


def test_unnamed_rings_with_the_same_colours_are_told_apart(figure):
    built = figure(*(f"type: heatmap, value: {own}, color: viridis" for own in ("depth", "start")))
    assert [text for text in built.texts("legend") if "Ring" in text] == [f"Ring {n} from the outside" for n in (1, 2)]


def test_panels_with_different_rings_say_whose_key_it_is(draw):
    panels = [f"{{tracks: [{{type: tile, data: a.tsv, name: {name}}}]}}" for name in ("X", "X", "Y")]
    texts = draw(f"{CLOSED}panels: [{', '.join(panels)}]", a_tsv=ROWS).texts("legend")
    assert texts == ["Rings, from the outside (A–B)", "X", "Rings, from the outside (C)", "Y"]


def test_the_key_gives_a_baseline_that_is_not_zero(draw):
    track = "{type: area, name: Skew, data: a.csv, baseline: mean, axis: false, nice: false}"
    spec = f"ideograms: {{sectors: [{{name: cA, length: 30}}]}}\nlegend: {{rings: key}}\ntracks: [{track}]"
    built = draw(spec, a_csv="chrom,start,end,value\ncA,0,10,-0.8\ncA,10,20,-0.6\ncA,20,30,0.2\n")
    assert "−0.8 to 0.2 around −0.4" in built.texts("legend")


def test_bins_are_in_the_unit_of_the_ticks_where_only_the_data_gives_the_sectors(draw):
    track = "{type: heatmap, data: a.csv, transform: [{bin: 5000000, op: count}]}"
    built = draw(f"tracks: [{track}]", a_csv="chrom,start,end\n1,0,10\n1,40000000,40000010\n")
    assert "Count per 5 Mb" in built.texts("legend")
