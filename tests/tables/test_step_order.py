"""When a layer's `filter`, `value` and `series` apply among its steps, and what the report then says."""

import pytest

from circspec.spec.option_types import region

SECTORS = "ideograms: {sectors: [{name: a, length: 1000}, {name: b, length: 1000}]}\n"
HG38 = "ideograms: {genome: hg38}\n"
ROWS = "chrom,start,end,name,score,other\na,0,100,g1,1,5\na,200,300,g2,10,6\nb,0,100,g3,2,7\nb,200,300,g4,20,8\n"
KINDS = "name,kind\ng1,x\ng2,x\ng3,x\ng4,y\n"
GENES = "gene,change\nTP53,1\nBRCA1,3\nEGFR,5\n"


def rows_of(built, index=0):
    return built.build.compiled.circles[0].circle.layers[index].data.rows


def test_a_filter_on_a_joined_column_runs_before_the_rows_are_combined(draw):
    steps = "[{join: k.csv, by: name}, {aggregate: {m: mean(value)}}]"
    track = f"{{type: histogram, data: r.csv, value: score, filter: kind == 'x' and value > 1, transform: {steps}}}"
    built = draw(f"{SECTORS}tracks: [{track}]", r_csv=ROWS, k_csv=KINDS)
    assert (rows_of(built)["value"].to_list(), built.account()) == ([10, 2], (4, 2, {"filter": 2}))


def test_the_filter_of_chords_waits_for_a_join(draw):
    chords = "{type: chord, data: f.csv, filter: kind == 'x', transform: [{join: k.csv, by: {chrom: name}}]}"
    built = draw(f"links: [{chords}]", f_csv="from,to,value\ng1,p,5\ng4,q,3\n", k_csv=KINDS)
    assert built.account() == (2, 1, {"filter": 1})


def test_located_rows_can_be_filtered_by_region_and_aggregated(draw):
    steps = "[{locate: gene}, {aggregate: {m: mean(change)}, by: chrom}]"
    track = f"{{type: histogram, data: g.csv, filter: 'overlaps(\"17:0-50Mb\")', transform: {steps}}}"
    rows = rows_of(draw(f"{HG38}tracks: [{track}]", g_csv=GENES))
    assert rows.select("chrom", "value").rows() == [("chr17", 2)]


@pytest.mark.parametrize("name", ["1", "chr1"])
def test_sector_names_have_their_usual_spellings_before_the_rows_are_bound(draw, name):
    steps = "[{split: terms}, {join: k.csv, by: chrom}]"
    track = f"{{type: histogram, data: p.csv, value: k, filter: chrom != '{name}', transform: {steps}}}"
    built = draw(f"{HG38}tracks: [{track}]", p_csv="chrom,terms\n1,x;y\n2,x\n", k_csv="chrom,k\n1,7\n2,8\n")
    assert rows_of(built).select("chrom", "value").rows() == [("chr2", 8)]


def test_value_follows_a_step_that_replaces_its_column(draw):
    track = "{type: histogram, data: r.csv, value: score, transform: [{compute: {score: score * 100}}]}"
    assert rows_of(draw(f"{SECTORS}tracks: [{track}]", r_csv=ROWS))["value"].to_list() == [100, 1000, 200, 2000]


@pytest.mark.parametrize("step", ["{bin: 500}", "{merge: 10}", "{aggregate: {value: max(value)}}"])
def test_a_record_is_drawn_while_one_of_its_combined_series_is(draw, step):
    track = f"{{type: scatter, data: r.csv, value: [score, other], transform: [{step}, {{filter: series == 'other'}}]}}"
    assert draw(f"{SECTORS}tracks: [{track}]", r_csv=ROWS).account() == (4, 4, {})


def test_a_heat_map_keeps_its_samples_apart_through_a_step_that_combines_nothing(draw):
    track = "{type: heatmap, data: s.csv, transform: [{compute: {value: log2(value)}}]}"
    built = draw(f"{SECTORS}tracks: [{track}]", s_csv="chrom,start,end,sample,value\na,0,500,s1,1\na,0,500,s2,8\n")
    assert rows_of(built).select("series", "value").rows() == [("s1", 0), ("s2", 3)]


def test_a_group_of_inverted_links_stays_inverted(draw):
    links = "chrom,start,end,chrom2,start2,end2\na,0,100,b,900,600\na,200,300,b,400,100\n"
    built = draw(f"{SECTORS}links: [{{data: l.csv, transform: [{{aggregate: {{n: count()}}}}]}}]", l_csv=links)
    assert rows_of(built).select("start", "end", "start2", "end2").rows() == [(0, 300, 900, 100)]


def test_human_genes_are_not_put_on_a_mouse(draw):
    data = "{rows: [{chrom: chr17, start: 7675000, end: 7675001, value: 1}], group: '${item}'}"
    built = draw(
        "ideograms: {groups: [{name: Mouse, genome: mm10}, {name: Human, genome: hg38}]}\n"
        f"tracks: [{{each: [Mouse, Human], type: scatter, data: {data}, transform: [{{nearest_gene: true}}]}}]"
    )
    assert [rows_of(built, at)["nearest_gene"].item() for at in (0, 1)] == [None, "TP53"]


def test_a_depth_file_has_no_zeros_on_another_genome(draw):
    groups = ", ".join(f"{{name: {name}, sectors: [{{name: c1, length: 20}}]}}" for name in "AB")
    track = "{type: histogram, data: {path: d.depth, format: depth, group: A}}"
    built = draw(f"ideograms: {{groups: [{groups}]}}\ntracks: [{track}]", d_depth="c1\t1\t5\nc1\t2\t6\nc1\t9\t7\n")
    assert rows_of(built)["_seq"].unique().to_list() == [0]


def test_two_spellings_of_a_sector_get_a_note(draw):
    tracks = "tracks: [{type: histogram, data: x.bedgraph}, {type: histogram, data: y.bedgraph}]"
    built = draw(tracks, x_bedgraph="chr1\t0\t9\t1\n", y_bedgraph="1\t0\t9\t1\n")
    assert [each.code for each in built.said("note")] == ["two_spellings"]


@pytest.mark.parametrize(
    ("text", "start"), [("140-141Mb", 140e6), ("0.5-2Mb", 5e5), ("1-10Mb", 1), ("5000-2Mb", 5000), ("5bp-10Mb", 5)]
)
def test_the_unit_of_a_region_may_be_written_once(text, start):
    assert region(f"chr7:{text}").start == start


def test_extends_keeps_parameters_of_any_name_and_lets_groups_replace_a_genome(draw):
    base = "params: {genome: hg38}\nideograms: {genome: '${genome}'}\n"
    shown = draw("extends: base.yaml\nparams: {sectors: chr1}\nideograms: {show: '${sectors}'}", base_yaml=base)
    grouped = draw("extends: base.yaml\nideograms: {groups: [{name: A, genome: ce11}]}")
    assert (len(shown.layout["sectors"]), len(grouped.layout["sectors"])) == (1, 6)
