"""Genes, distributions, trees, pictures, shapes and chords, in numbers."""

import base64
import struct

import numpy as np
import pytest

from circspec import build
from circspec.ir import Arcs, Glyphs, Paths, Polylines, Texts, Wedges
from tests.support import PLAIN, colors, polar

RING = "r0: 0.5, r1: 0.9"  # 150 to 270 px
PARTS = [("exon", 101, 200), ("exon", 401, 600), ("CDS", 151, 200), ("CDS", 401, 500)]
GFF3 = "##gff-version 3\n" + "".join(
    f"cA\t.\t{kind}\t{start}\t{end}\t.\t+\t.\t{attributes}\n"
    for kind, start, end, attributes in [
        ("region", 1, 1000, "ID=cA"),
        ("gene", 101, 600, "ID=g;Name=x"),
        ("mRNA", 101, 600, "ID=t;Parent=g;Name=x"),
        *((*part, "Parent=t") for part in PARTS),
    ]
)
GTF = "".join(
    f'cA\t.\t{kind}\t{start}\t{end}\t.\t+\t.\tgene_id "x"; transcript_id "t";\n' for kind, start, end in PARTS
)


@pytest.mark.parametrize(
    ("name", "text", "account"),
    [
        ("a_bed", "cA\t100\t600\tx\t0\t+\t150\t500\t0\t2\t100,200\t0,300\n", (1, 1, {})),
        ("a_genepred", "x\tcA\t+\t100\t600\t150\t500\t2\t100,400,\t200,600,\n", (1, 1, {})),
        ("a_gff3", GFF3, (7, 6, {"whole_sequence": 1})),
        ("a_gtf", GTF, (4, 4, {})),
    ],
)
def test_one_transcript_is_the_same_in_every_format(draw, name, text, account):
    built = draw.plain(f"tracks: [{{type: genes, data: {name.replace('_', '.')}, {RING}}}]", **{name: text})
    numbers = built.marks(kind=Paths).numbers
    tails, tips = numbers[:, 3] * 5, polar(numbers[:, 5], numbers[:, 6])[0] * 5
    assert (tails, tips) == (pytest.approx([100, 150, 400, 500]), pytest.approx([150, 200, 500, 600]))
    assert numbers[:, 2] == pytest.approx([240, 270, 270, 240])
    assert (numbers[:, 4] * 5 < tips - 1).tolist() == [False, False, False, True]
    assert (built.marks(kind=Arcs).a0[0], built.marks(kind=Arcs).a1[0]) == pytest.approx((20, 120))
    assert built.account() == account


def test_strands_have_their_own_lanes_and_point_their_own_way_even_reversed(draw):
    spec = f"{PLAIN}  reverse: cA\ntracks: [{{type: genes, data: a.bed}}]"
    numbers = draw(spec, a_bed="cA\t0\t100\tp\t0\t+\ncA\t500\t600\tm\t0\t-\n").marks().numbers
    assert numbers[0, 2] > numbers[1, 2]
    assert polar(numbers[:, 5], numbers[:, 6])[0] == pytest.approx([180, 100])


def test_a_genbank_gene_and_its_cds_are_one_arrow(shared):
    genome = shared / "data/genbank/NC_005816.gb"
    track = {"type": "genes", "data": genome, "filter": 'type in ["gene", "CDS"]', "label": "name"}
    layers = build({"ideograms": {"karyotype": genome}, "tracks": [track]}).report["layers"]
    assert (layers[0]["drawn"], layers[1]["read"]) == (20, 10)


def test_lollipops_count_coincident_rows(draw):
    built = draw.plain(
        f"tracks: [{{type: lollipop, data: a.txt, {RING}, max: 4}}]", a_txt="cA 50 50\n" * 3 + "cB 0 0\n"
    )
    heads, stems = built.marks(kind=Glyphs), built.marks(kind=Paths).numbers
    assert np.concatenate([*polar(heads.x, heads.y), np.hypot(*stems[:, :2].T)]) == pytest.approx(
        [10, 200, 240, 180, 150, 150]
    )
    assert built.account() == (4, 4, {})


def test_a_box_has_numpys_quartiles_and_tukeys_whiskers(draw):
    values = [10, 21, 30, 33, 41, 45, 52, 118]
    text = "chrom,value\n" + "".join(f"cA,{value}\n" for value in values)
    built = draw.plain(f"tracks: [{{type: box, data: a.csv, {RING}, min: 0, max: 120, width: 0.5}}]", a_csv=text)
    box, (low, high) = built.marks(kind=Wedges), built.batches("track-track1.marks", Paths)
    assert (box.a0[0], box.a1[0]) == pytest.approx((50, 150))
    assert np.array([box.r0[0], built.marks(kind=Arcs).r[0], box.r1[0]]) - 150 == pytest.approx(
        np.percentile(values, [25, 50, 75])
    )
    assert (np.hypot(*low.numbers[0, :2]), np.hypot(*high.numbers[0, 2:])) == pytest.approx((160, 202))
    assert np.hypot(built.marks(kind=Glyphs).x, built.marks(kind=Glyphs).y) == pytest.approx([268])


def test_a_violin_is_widest_where_values_crowd_and_follows_windows(draw):
    values = np.random.default_rng(0).normal(40, 8, 1000)
    text = "".join(f"cA {at} {at} {value}\n" for at, value in enumerate(values))
    built = draw.plain(f"tracks: [{{type: violin, data: a.txt, {RING}, min: 0, max: 120, window: 500}}]", a_txt=text)
    violins = built.marks(kind=Polylines)
    angle, r = violins.angle[: violins.offsets[1]], violins.r[: violins.offsets[1]] - 150
    assert (len(violins), (angle.min() + angle.max()) / 2) == (2, pytest.approx(50))
    assert (r[angle.argmax()], r.min()) == (pytest.approx(40, abs=3), pytest.approx(values[:500].min()))


TREE = f"""
figure: {{size: 800, radius: 300}}
ideograms: {{gap: 0%s}}
tracks:
  - {{type: tree, data: a.nwk, {RING}, leaders: false, clades: {{X: [A, B]}}%s}}
  - {{type: heatmap, data: a.csv, value: kind}}
"""


def test_a_trees_leaves_are_the_axis_for_other_tracks(draw):
    built = draw(TREE % ("", ""), a_nwk="((A:1,B:3):1,C:2);", a_csv="leaf,kind\nC,x\nA,y\n")
    numbers = built.marks().numbers
    angle, r = polar(numbers[:, 5], numbers[:, 6])
    assert (angle, r) == (pytest.approx([210, 120, 60, 180, 300]), pytest.approx([150, 180, 210, 270, 210]))
    assert len(set(colors(built.marks().style.stroke)[1:4])) == 1
    assert built.marks("track2").a0.tolist() == [240, 0]
    aligned = draw(TREE % (", hide: A", ", lengths: false")).marks().numbers
    assert np.concatenate(polar(aligned[:, 5], aligned[:, 6])) == pytest.approx([180, 90, 90, 270, 150, 210, 270, 270])


def test_a_picture_is_embedded_once_and_fits_each_cell(draw):
    png = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + struct.pack(">II", 40, 20) + b"IEND"
    jpeg = b"\xff\xd8\xff\xe0\0\4ab\xff\xc0\0\x11\x08" + struct.pack(">HH", 20, 40) + b"\xff\xd9"
    for name, content in (("a_png", png), ("a_jpg", jpeg)):
        built = draw.plain(
            f"tracks: [{{type: image, data: {name.replace('_', '.')}, {RING}, facing: tangential}}]", **{name: content}
        )
        images = built.marks()
        assert np.concatenate([*polar(images.x, images.y), images.height, images.width]) == pytest.approx(
            [100, 280, 210, 210, 120, 120, 240, 240]
        )
        assert built.figure.svg.count(base64.b64encode(content).decode()) == 1
    assert "not a complete" in draw.fault(f"{PLAIN}tracks: [{{type: image, data: a.png}}]", a_png=png[:-4]).message


def test_an_embedded_svg_runs_nothing_and_loads_nothing(draw):
    picture = """<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="bad()"><script>bad()</script>
        <style>@import "bad.css";</style><image href="bad.png"/><use href="#good"/>
        <rect id="good" fill="url(#good)" style="fill:url( 'bad.svg#x')"/><foreignObject>bad</foreignObject></svg>"""
    data = draw.plain("tracks: [{type: image, data: a.svg}]", a_svg=picture).marks().data
    assert (data.count(b"bad"), data.count(b"good")) == (0, 3)


def test_shapes_in_another_tracks_ring_take_its_scale(draw):
    built = draw.plain(
        f"""
        tracks:
          - {{type: line, data: a.txt, {RING}, min: 0, max: 4}}
          - type: shapes
            overlay: true
            shapes:
              - {{type: threshold, value: 1}}
              - {{type: rect, chrom: cB, start: 0, end: 50, value: 2}}
              - {{type: arrow, chrom: cA, start: 100, end: 50, value: 0, value2: 4, color: red}}
              - {{type: text, chrom: cA, start: 0.5kb, label: "*x*"}}
        """,
        a_txt="cA 1 2 3\n",
    )
    level, rect = built.marks("track2", Arcs), built.marks("track2", Wedges)
    assert (level.a0.tolist(), level.a1.tolist(), level.r.tolist()) == ([0, 200], [200, 360], [180, 180])
    assert (rect.a0[0], rect.a1[0], rect.r0[0], rect.r1[0]) == pytest.approx((200, 210, 210, 270))
    assert polar(*built.marks("track2", Paths).numbers[0, :2]) == pytest.approx((10, 270))
    assert built.marks("track2", Texts).text.tolist() == ["x"]
    assert built.account(1) == (4, 4, {})


CHORDS = "ideograms: {gap: 0}\nlinks: [{type: chord, data: a.tsv%s}]"


def chord_ends(built):
    return built.links().numbers[:, [3, 4, 12, 13]].round(6).tolist()


def test_a_matrix_and_a_table_give_one_chord_diagram(draw):
    matrix = draw(CHORDS % "", a_tsv="\t1\t2\t3\n1\t0\t30\t60\n2\t90\t0\t0\n")
    table = draw(CHORDS % "", a_tsv="from\tto\tvalue\n1\t2\t30\n1\t3\t60\n2\t1\t90\n")
    assert matrix.figure.svg == table.figure.svg
    assert [(each["name"], each["end"]) for each in table.layout["sectors"]] == [("1", 180), ("2", 120), ("3", 60)]
    assert chord_ends(table) == [[60, 90, 270, 300], [0, 60, 300, 360], [180, 270, 90, 180]]
    assert matrix.account() == (6, 3, {"no_flow": 3})
    assert chord_ends(draw(CHORDS % ", order: data"))[0][:2] == [0, 30]


def test_symmetric_chords_and_self_links(draw):
    built = draw(CHORDS % ", symmetric: true", a_tsv="\ta\tb\na\t160\t100\nb\t100\t0\n")
    assert chord_ends(built) == [[100, 260, 100, 260], [0, 100, 260, 360]]
    assert built.account() == (4, 3, {"no_flow": 1})
    assert draw(CHORDS % ", symmetric: true, self_links: false").account()[2] == {"self_link": 2}
    assert draw.fault(CHORDS % ", symmetric: true", a_tsv="\ta\tb\na\t0\t1\nb\t2\t0\n").place.line == 3


def test_a_negative_flow_is_a_counted_warning(draw):
    built = draw(CHORDS % "", a_tsv="from\tto\tvalue\na\tb\t1\nb\ta\t-2\n")
    assert (built.account(), built.said()[0].place.line) == ((2, 1, {"negative_value": 1}), 3)


def test_a_gradient_runs_from_end_to_end_until_a_rule_sets_a_colour(draw):
    links = "links: [{data: a.txt, color: gradient, opacity: 1, rules: [{when: start > 5, set: {color: lime}}]}]"
    built = draw(f"{PLAIN}  color: [red, blue]\n{links}", a_txt="cA 0 0 cB 0 0\ncA 9 9 cB 9 9\n")
    style = built.links().style
    assert (colors(style.stroke), colors(style.gradient.color)) == (["#ff0000", "#00ff00"], ["#0000ff", "#00ff00"])
    assert built.figure.svg.count("<linearGradient") == 1


def test_every_public_example_builds_and_accounts_for_its_rows(shared):
    for spec in sorted(shared.glob("examples/*.yaml")):
        for layer in build(spec).report["layers"]:
            assert 0 < layer["drawn"] == layer["read"] - sum(layer["dropped"].values()), spec.name


def test_the_exons_of_a_trans_spliced_gene_stand_and_are_labelled_apart(draw):
    record = "LOCUS       cA 1000 bp DNA linear\nFEATURES             Location/Qualifiers\n"
    record += f'     CDS             join(101..200,801..900)\n{" " * 21}/gene="x"\n{" " * 21}/trans_splicing\n//\n'
    built = draw.plain("tracks: [{type: genes, data: a.gb, label: gene}]", a_gb=record)
    assert built.marks().numbers[:, 3].tolist() == pytest.approx([20, 160])
    assert (built.texts("track-track1-labels"), built.account()) == (["x", "x"], (1, 1, {}))


def test_a_tree_orders_a_karyotype_by_its_leaves(draw):
    spec = "ideograms: {karyotype: k.txt}\ntracks: [{type: tree, data: t.nwk}]"
    draw.write(spec, k_txt="A\t10\nB\t10\nC\t10\nD\t5\n", t_nwk="((A,C),B);")
    assert [each["name"] for each in build(draw.folder / "plot.yaml").layout["sectors"]] == ["A", "C", "B", "D"]


def test_a_part_of_no_height_leaves_no_line_in_a_stack(draw):
    bars = draw.plain("tracks: [{type: histogram, data: a.txt}]", a_txt="cA 0 100 2,0,3\n").marks()
    assert (bars.style.stroke & 0xFF > 0).tolist() == [True, False, True]


def test_a_category_that_differs_only_in_case_is_an_error(draw):
    track = "tracks: [{type: tile, data: a.txt, color: {field: name, range: {loss: red}}}]"
    assert "'LOSS'" in draw.fault(PLAIN + track, a_txt="cA 0 100 LOSS\n").message


def test_the_legend_has_no_colour_that_rows_have_replaced(draw):
    track = "tracks: [{type: heatmap, data: a.txt}]"
    own, mixed = (draw(track, a_txt=f"cA 0 9 1 color=red\ncA 9 20 5 {last}\n") for last in ("color=blue", ""))
    assert [bool(each.batches("legend")) for each in (own, mixed)] == [False, True]


def test_rows_that_a_heat_map_cannot_name_are_noted(draw):
    built = draw.plain("tracks: [{type: heatmap, data: a.txt, height: 0.02}]", a_txt="cA 0 9 1,2,3,4,5,6\n")
    assert "rows_unnamed" in [note.code for note in built.said("note")]


def test_a_function_that_draws_outside_its_cell_is_warned_of():
    spec = {"ideograms": {"sectors": [{"name": name, "length": 9} for name in "ab"]}}
    figure = build(spec | {"tracks": [lambda cell: cell.points(12, 0.5)]})
    assert {each.code for each in figure.diagnostics} == {"outside_cell"}


def test_a_cell_lies_at_its_sectors_own_radius(draw):
    sectors = "sectors: [{name: a, length: 9}, {name: b, length: 9}], radius: {b: 0.5}"
    draw.write(
        f"ideograms: {{{sectors}}}\ntracks: [{{type: scatter, data: a.txt, {RING}}}]", a_txt="b 1 1 0\nb 2 2 4\n"
    )
    figure = build(draw.folder / "plot.yaml")
    assert [cell["r1"] for cell in figure.layout["tracks"][0]["cells"]] == [0.9, 0.45]
    radius = figure.locate("track1", "b", at=2, value=4)["radius"]
    assert radius == pytest.approx(0.45, abs=0.01)
    assert figure.locate("track1", "b", angle=200, radius=radius)["value"] == pytest.approx(4)
