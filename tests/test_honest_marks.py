"""Marks and legends must not say more, or less, than the rows do."""

import numpy as np
import pytest

from circspec.ir import Glyphs, Paths, Wedges
from tests.support import PLAIN, colors, polar

GENOME = "figure: {size: 800, radius: 300%s}\nideograms: {sectors: [{name: c, length: 3Mb}]}\n"
WITH_LEGEND = PLAIN.replace("legend: false\n", "")
KINDS = "chrom,start,end,value,kind\n" + "".join(
    f"cA,{at}0,{at}8,{at},{kind}\n" for at, kind in enumerate("ABCDEFG", 1)
)
GENES = "cA 100 400 m1 0 -\ncA 200 500 m2 0 -\ncA 700 900 m3 0 -\ncB 100 300 p1 0 +\ncB 500 700 p2 0 +\n"


def notes(built):
    return [each.code for each in built.said("note")]


def track(draw, keys, table=KINDS):
    return draw(WITH_LEGEND + f"tracks: [{{data: a.csv, {keys}}}]", a_csv=table)


def hits(draw, kind, step, size=250, theme=""):
    rows = "".join(f"c {at} {at + size} {at % 7}\n" for at in [*range(0, 2_500_000, step), 2_800_000])
    built = draw(GENOME % theme + f"tracks: [{{type: {kind}, data: a.bedgraph}}]", a_bedgraph=rows)
    marks = built.marks(kind=Wedges)
    return built, marks.a1 - marks.a0


@pytest.mark.parametrize("kind", ["heatmap", "tile", "highlight"])
def test_many_narrow_marks_keep_their_gaps(draw, kind):
    built, widths = hits(draw, kind, 1000)
    assert widths.sum() / 360 < 0.3
    assert np.radians(widths[-1]) * 300 > 0.8  # the lone one
    assert "widened" not in notes(built)


def test_marks_that_still_overstate_get_a_note(draw):
    built, widths = hits(draw, "heatmap", 400, size=10)
    assert np.radians(widths.min()) * 300 > 0.2
    assert "widened" in notes(built)


@pytest.mark.parametrize("keys", [{"size": 1}, {"theme": ", theme: circos"}])
def test_positions_and_imports_keep_the_full_width(draw, keys):
    assert np.radians(hits(draw, "highlight", 1000, **keys)[1].min()) * 300 > 0.8


@pytest.mark.parametrize("keys", ["color: {field: kind}", "rules: [{when: kind == 'b', set: {color: red}}]"])
def test_lollipops_count_each_kind(draw, keys):
    built = track(draw, f"type: lollipop, {keys}", "chrom,start,end,kind\ncA,1,2,a\ncA,1,2,b\ncA,1,2,b\ncB,1,2,a\n")
    heads = built.marks(kind=Glyphs)
    radius, fill = polar(heads.x, heads.y)[1], colors(heads.style.fill)
    assert radius[0] == pytest.approx(radius[2]) and radius[1] > radius[0]
    assert fill[0] == fill[2] != fill[1]
    assert built.account() == (4, 4, {})


def test_boxes_stand_apart_by_their_colour_field(draw):
    table = "chrom,start,end,value,kind\ncA,1,2,1,a\ncA,2,3,50,b\ncA,3,4,2,a\ncA,4,5,52,b\n"
    boxes = track(draw, "type: box, color: {field: kind}", table).marks(kind=Wedges)
    assert len(set(colors(boxes.style.fill))) == 2 and boxes.a1[0] < boxes.a0[1] and boxes.r1[0] < boxes.r0[1]
    assert "mixed_colors" in notes(track(draw, "type: violin, rules: [{when: kind == 'a', set: {color: red}}]", table))


def test_a_qualitative_scheme_colours_series(draw):
    built = track(draw, "type: histogram, value: [x, y], color: Set2", "chrom,start,end,x,y\ncA,1,9,1,2\ncB,1,9,2,1\n")
    assert colors(built.marks().style.fill) == ["#66c2a5", "#fc8d62"] * 2


@pytest.mark.parametrize("keys", ["layers: 2, excess: first", "layers: 2, excess: hide", "orientation: center"])
def test_plus_genes_stay_outside(draw, keys):
    arrows = draw.plain(f"tracks: [{{type: genes, data: a.bed, {keys}}}]", a_bed=GENES).marks(kind=Paths)
    angle, radius = polar(*arrows.numbers[:, :2].T)
    assert (angle > 200).sum() == 2 and radius[angle > 200].min() > radius[angle < 200].max()


def test_a_hidden_gene_has_no_label(draw):
    built = draw.plain("tracks: [{type: genes, data: a.bed, layers: 2, excess: hide, label: name}]", a_bed=GENES)
    assert built.account() == (5, 4, {"no_room": 1})
    assert sorted(built.texts("track-track1-labels")) == ["m1", "m3", "p1", "p2"]


def test_hidden_rows_are_in_no_scale(draw):
    hide = "rules: [{when: value > 3, set: {show: false}}]"
    assert colors(track(draw, f"type: heatmap, {hide}").marks().style.fill) == colors(
        track(draw, "type: heatmap, filter: value <= 3").marks().style.fill
    )
    for keys in ("type: tile, color: {field: kind}", "type: histogram, series: kind"):
        assert track(draw, f"{keys}, {hide}").texts("legend")[-3:] == ["A", "B", "C"]


def test_repeated_outputs_get_a_note_and_a_heat_map_blends(draw):
    assert "repeated_style" in notes(track(draw, "type: scatter, shape: {field: kind}"))
    assert len(set(colors(track(draw, "type: heatmap, value: kind, color: red").marks().style.fill))) == 7


def test_a_rule_shows_the_colour_of_its_own_rows(draw):
    rule = "{when: value > 3, set: {color: {expr: '\"blue\"'}}, legend: High}"
    (sample,) = track(draw, f"type: scatter, color: red, rules: [{rule}]").batches("legend", Glyphs)
    assert colors(sample.style.fill) == ["#0000ff"]


def test_a_size_legend_follows_every_stop(draw):
    built = track(draw, "type: scatter, size: {field: value, domain: [1, 2, 7], range: [2, 20, 22]}")
    assert [each.size for each in built.batches("legend", Glyphs)] == pytest.approx([2, 20, 22])


def test_chromosome_names_are_categories(draw):
    table = "chrom,start,end,origin\ncA,1,9,chr1\ncB,1,9,chr7\n"
    assert track(draw, "type: tile, color: {field: origin}", table).texts("legend")[-2:] == ["chr1", "chr7"]


def test_missing_cells_are_in_the_legend(draw):
    assert "NA" in track(draw, "type: heatmap", KINDS + "cB,1,9,,H\n").texts("legend")
    assert "NA" not in track(draw, "type: heatmap").texts("legend")


def test_a_rule_gives_an_outline(draw):
    style = track(draw, "type: tile, rules: [{when: value > 5, set: {stroke_width: 3}}]").marks().style
    assert (style.stroke != 0).tolist() == [False] * 5 + [True] * 2


def test_stacked_bars_never_cover_each_other(draw):
    built = track(draw, "type: histogram, value: [x, y], baseline: 2", "chrom,start,end,x,y\ncA,1,9,1,3\n")
    bars = built.marks()
    assert bars.r0[0] < bars.r1[0] == pytest.approx(bars.r0[1])
    assert "no_effect" in notes(built)


def test_keys_with_no_effect_get_a_note(draw):
    assert notes(track(draw, "type: heatmap, color: {domain: [0, 9]}, min: 2, max: 4")).count("no_effect") == 2
    links = "links: [{data: a.txt, color: red, stroke: blue, twist: always}]"
    assert notes(draw.plain(links, a_txt="cA 1 2 cB 1 2\n")).count("no_effect") == 2
