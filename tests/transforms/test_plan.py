"""The density of files that have no values, and steps that do not fit their layer."""

import pytest

from circspec.compiler.build import Build
from tests.transforms.steps import cells, data_of, spec, values

SAM = "@SQ\tSN:cA\tLN:1000\nr\t0\tcA\t1\t60\t5M\t*\t0\t0\t*\t*\nd\t1024\tcA\t1\t60\t5M\t*\t0\t0\t*\t*\n"
PAF = "{}\t800\t0\t5\t+\tcA\t1000\t0\t5\t5\t5\t60\n"


@pytest.mark.parametrize("kind", ["histogram", "line", "area", "heatmap"])
def test_density_comes_with_a_note(draw, kind):
    built = draw(spec("", "a.bed", kind=kind), a_bed="cA\t0\t5\tgene\ncA\t1\t2\tother\n")
    assert (values(built)[:2], data_of(built).value_name, built.said()) == ([2, 0], "Count per 5", [])
    assert [each.message for each in built.said("note")] == [
        "the data has no values, so this track shows the number of rows in bins of 5"
    ]


@pytest.mark.parametrize(
    ("content", "title", "total"),
    [
        ("cA 0 5\n", "Count per 5", 1),
        ("cA 0 5 gene\n", "Count per 5", 1),
        ("cA 0 5 cB 0 5\n", "Link ends per 5", 2),
        ("chr1,start1,end1,chr2,start2,end2\ncA,0,5,cB,0,5\n", "Link ends per 5", 2),
        (PAF.format("cB"), "Link ends per 5", 2),
        (PAF.format("read7"), "Count per 5", 1),
        (SAM, "Depth", 1),
    ],
)
def test_density_suits_the_file(draw, content, title, total):
    data = data_of(draw(spec(""), a_txt=content))
    assert (data.value_name, data.rows["value"].sum()) == (title, total)


def test_a_track_takes_the_inverted_end_of_a_link_forwards(draw):
    built = draw(spec("{merge: true}", kind="tile"), a_txt="cA 50 10 cA 70 90\n")
    assert (cells(built, "start", "end"), built.said()) == ([(10, 50)], [])


def test_a_slip_in_a_column_of_numbers_is_no_reason_to_draw_density(draw):
    assert draw.fault(spec(""), a_txt="cA 0 5 1\n" * 9 + "cA 0 5 1.2x\n").place.line == 10


def test_a_heat_map_of_a_field_keeps_its_rows(draw):
    built = draw(spec("", "a.bed", "color: {field: name}", "heatmap"), a_bed="cA\t0\t500\tgene\n")
    assert (cells(built, "start", "end"), built.said("note")) == ([(0, 500)], [])


def test_density_comes_before_a_step_that_needs_values_and_false_skips_a_step(draw):
    built = draw(spec("{bin: false}, {smooth: 3, unit: rows}"), a_txt="cA 5 10\n" * 3)
    assert values(built)[:4] == [1.5, 1, 1, 0]


@pytest.mark.parametrize(
    ("steps", "kind", "content", "words"),
    [
        ("{bin: 10}", "links", "cA 0 5 cB 0 5", "'bin' takes intervals, and the rows here are links"),
        ("{link_density: 10}", "links", "cA 0 5 cB 0 5", "links cannot draw"),
        ("{bundle: 10}", "scatter", "cA 0 5 cB 0 5", "a track cannot draw"),
        ("{bundle: 10}, {merge: true}", "line", "cA 0 5 cB 0 5", "'merge' takes intervals"),
        ("{link_density: 10}", "line", "cA 0 5 1", "expected a link"),
        ("{bin: 10}, {gc: skew}", "line", "cA 0 5 1", "'gc' takes bases"),
        ("{gc: skew}", "line", "cA 0 5 1", "cannot be read as bases"),
        ("{bin: 10, op: mean}", "line", "cA 0 5", "needs values"),
        ("{top: 3}", "tile", "cA 0 5", "no values to rank by"),
        ("{bin: wide}", "line", "cA 0 5", "'wide' is not a position"),
        ("{merge: -1kb}", "line", "cA 0 5", "below zero"),
    ],
)
def test_a_step_that_does_not_fit(draw, steps, kind, content, words):
    fault = draw.fault(spec(steps, kind=kind), a_txt=content + "\n")
    assert words in fault.message
    assert fault.hint


@pytest.mark.parametrize(
    "step", ["bin: auto", "bin: 9, op: median", "coverage: true", "rainfall: true", "smooth: 9", "merge: 9", "top: 1"]
)
def test_a_step_takes_a_table_that_a_filter_has_emptied(draw, step):
    built = draw(spec(f"{{{step}}}", keys="filter: value > 9"), a_txt="cA 0 5 1\n")
    assert (built.account(), built.said()) == ((1, 0, {"filter": 1}), [])


def test_the_gene_table_of_mcscanx_is_an_input(draw, tmp_path):
    blocks = "## Alignment 0: score=1 e_value=0 N=1 cA&cB plus\n  0-  0:\tg1\tg2\t0\n"
    genes = "cA\tg1\t1\t{}\ncB\tg2\t1\t50\n"
    first = draw(spec("", "a.collinearity", kind="links"), a_collinearity=blocks, a_gff=genes.format(50))
    assert tmp_path / "a.gff" in first.build.files.used
    (tmp_path / "a.gff").write_text(genes.format(500))
    again = type(first)(Build(tmp_path / "plot.yaml", cache=first.build.cache))
    assert cells(again, "end") == [(500,)]
