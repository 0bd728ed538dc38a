"""The sector table, rows that name a sector, and category axes. All the data is made up."""

import numpy as np
import pytest

from circspec.ir import Glyphs, Paths, Texts, Wedges
from tests.support import colors, polar

REGIONS = """\
region,rank,continent,colour,long_name,people,Pos,Length
b,2,North,red,Big B,30,7,100
a,3,South,blue,Tiny A,10,8,200
c,1,North,lime,,20,9,300
"""
FLOWS = "from,to,value\na,b,1\nb,c,2\nc,a,3\n"


def names(built):
    return [each["name"] for each in built.layout["sectors"]]


def widths(built):
    return np.array([each["end_angle"] - each["start_angle"] for each in built.layout["sectors"]])


def test_a_table_gives_sectors_of_one_size_in_its_order(draw):
    built = draw("ideograms: {table: r.csv}", r_csv=REGIONS)
    assert (names(built), widths(built), built.texts("ticks")) == (["b", "a", "c"], pytest.approx(120), [])


@pytest.mark.parametrize(
    ("keys", "order"),
    [
        ("order_by: rank", "cba"),
        ("order_by: -people", "bca"),
        ("order_by: long_name", "bac"),
        ("group_by: continent", "bca"),
        ("group_by: continent, order_by: -rank", "abc"),
        ("order_by: rank, top: 2", "cb"),
        ("order_by: rank, hide: b", "ca"),
    ],
)
@pytest.mark.parametrize("layers", ["", "links: [{type: chord, data: f.csv}]"])
def test_columns_order_and_group_the_sectors(draw, keys, order, layers):
    if "top" not in keys or not layers:
        assert (
            "".join(names(draw(f"ideograms: {{table: r.csv, {keys}}}\n{layers}", r_csv=REGIONS, f_csv=FLOWS))) == order
        )


def test_columns_colour_label_and_size_the_sectors(draw):
    built = draw("ideograms: {table: r.csv, color_by: colour, label_by: long_name, size_by: people}", r_csv=REGIONS)
    assert colors(built.batches("ideograms", Wedges)[0].style.fill) == ["#ff0000", "#0000ff", "#00ff00"]
    assert sorted(built.texts("names")) == ["Big B", "Tiny A", "c"]
    assert widths(built) / widths(built)[1] == pytest.approx([3, 1, 2])


def test_the_sectors_and_a_track_have_one_scale_for_one_column(draw):
    spec = "ideograms: {table: r.csv, color_by: continent}\ntracks: [{type: tile, color: {field: continent}}]"
    built = draw(spec, r_csv=REGIONS)
    north, south, also_north = colors(built.batches("ideograms", Wedges)[0].style.fill)
    assert colors(built.marks().style.fill) == [north, south, north] == [also_north, south, north]
    assert built.texts("legend") == ["continent", "North", "South"]


def test_a_genome_keeps_its_positions_and_its_layers_see_the_table(draw):
    spec = """
    ideograms: {genome: hg38, top: 3, table: t.csv, order_by: gc}
    tracks:
      - {type: scatter, data: p.bed, value: gc, filter: gc > 0.35}
      - {type: histogram, value: gc}
    links: [{data: l.txt, filter: gc2 > gc}]
    """
    files = {"t_csv": "chromosome,gc\n1,0.5\n2,0.3\n3,0.4\n", "l_txt": "chr1 1 2 chr2 1 2\nchr2 1 2 chr1 1 2\n"}
    built = draw(spec, p_bed="chr1\t5\t9\nchr2\t5\t9\n", **files)
    assert names(built) == ["chr2", "chr3", "chr1"]
    assert [built.account(at) for at in range(3)] == [(2, 1, {"filter": 1}), (3, 3, {}), (2, 1, {"filter": 1})]
    bars = built.marks("track2", Wedges)
    assert sorted(bars.a1 - bars.a0) == pytest.approx(sorted(widths(built)))


def test_a_row_for_each_chromosome_covers_it_without_a_table(draw):
    built = draw(
        "ideograms: {genome: hg38, top: 2}\ntracks: [{type: heatmap, data: t.csv}]", t_csv="chrom,gc\n1,0.5\n2,0.3\n"
    )
    assert built.marks().a1 - built.marks().a0 == pytest.approx(widths(built))


def test_a_matrix_has_its_numbers_as_series_and_pos_and_length_are_traits(draw):
    built = draw("ideograms: {table: &r r.csv}\ntracks: [{type: heatmap, data: *r}]", r_csv=REGIONS)
    assert built.texts("track-track1.labels") == ["rank", "people", "Pos", "Length"]
    assert (len(built.marks()), built.account(), built.figure.diagnostics) == (12, (3, 3, {}), ())


@pytest.mark.parametrize("kind", ["scatter", "histogram"])
def test_several_rows_on_a_sector_are_spread_along_it(draw, kind):
    spec = f"ideograms: {{table: r.csv, gap: 0}}\ntracks: [{{type: {kind}, data: v.csv}}]"
    marks = draw(
        spec, r_csv=REGIONS, v_csv="n,who,value\n1,b,1\n2,b,2\n3,b,3\n4,a,4\n".replace("n,who", "note,who")
    ).marks()
    middles = polar(marks.x, marks.y)[0] if kind == "scatter" else (marks.a0 + marks.a1) / 2
    assert middles == pytest.approx([20, 60, 100, 180])


def test_links_between_names_need_no_other_source_of_sectors(draw):
    built = draw("links: [{data: e.csv}]", e_csv="source,target\nx,y\ny,z\n")
    assert (names(built), built.texts("ticks"), len(built.links())) == (["x", "y", "z"], [], 2)


LOCI = "chrom,start,trait\ncA,100,height\ncA,300,BMI\ncB,100,age\ncB,200,height\n"
TRAITS = "trait,kind,hue\nage,other,blue\nBMI,body,red\nheight,body,red\n"


@pytest.mark.parametrize(
    ("steps", "order"), [("[]", ["height", "BMI", "age"]), ("[{join: t.csv}]", ["age", "BMI", "height"])]
)
def test_a_text_value_gives_a_category_axis(draw, steps, order):
    spec = "ideograms: {sectors: [{name: cA, length: 500}, {name: cB, length: 500}]}\n"
    built = draw(
        spec + f"tracks: [{{type: scatter, data: a.csv, value: trait, transform: {steps}}}]", a_csv=LOCI, t_csv=TRAITS
    )
    (labels,), points = built.batches("track-track1.labels", Texts), built.marks(kind=Glyphs)
    assert [labels.text[at] for at in np.argsort(labels.y)] == order
    ring, radius = built.layout["tracks"][0], built.layout["figure"]["radius"]
    rows = (ring["r1"] - polar(points.x, points.y)[1] / radius) / (ring["r1"] - ring["r0"]) * 3 - 0.5
    assert rows == pytest.approx([order.index(name) for name in ("height", "BMI", "age", "height")])


def test_an_overlay_has_the_same_categories(draw):
    track = "type: scatter, data: a.csv, value: trait"
    built = draw.plain(f"tracks: [{{{track}}}, {{{track}, overlay: true, filter: chrom == 'cB'}}]", a_csv=LOCI)
    assert built.marks("track2").y == pytest.approx(built.marks().y[2:])


def test_a_column_may_hold_the_colour_of_each_category(draw):
    track = "{type: tile, data: a.csv, transform: [{join: t.csv}], color: {field: kind, range: hue}}"
    built = draw(f"tracks: [{track}]", a_csv=LOCI, t_csv=TRAITS)
    assert built.texts("legend") == ["kind", "other", "body"]
    assert [colors(each.style.fill)[0] for each in built.batches("legend", Paths)] == ["#0000ff", "#ff0000"]


def test_absent_and_repeated_rows_are_said(draw):
    spec = "ideograms: {sectors: [{name: a, length: 1}, {name: z, length: 1}], table: r.csv}"
    said = draw(spec, r_csv=REGIONS + "a,9,,,,,,\n").figure.diagnostics
    assert [(each.code, each.severity) for each in said] == [("not_in_table", "note"), ("repeated_key", "warning")]
    assert said[1].place.line == 5


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("table: r.csv, order_by: ranks", "did you mean 'rank'"),
        ("table: r.csv, size_by: rank - 1", "not above zero for c"),
        ("table: r.csv, size_by: continent", "is text"),
        ("table: r.csv, genome: ce11", "no row of this table names a sector"),
        ("table: {path: r.csv, columns: {chrom: nope}}", "no column 'nope'"),
        ("genome: ce11, cluster: true", "'cluster' needs 'table'"),
        ("table: r.csv, order_by: rank, untangle: true", "cannot both be given"),
        ("table: r.csv, untangle: true", "needs links"),
    ],
)
def test_a_wrong_key_says_what_to_fix(draw, keys, words):
    fault = draw.fault(f"ideograms: {{{keys}}}", r_csv=REGIONS)
    assert words in f"{fault.message} {fault.hint}"
