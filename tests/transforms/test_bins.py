"""`bin`, `coverage` and `link_density`."""

import pytest

from circspec.data.transforms import grid
from tests.readers.trial import output_of
from tests.transforms.steps import CIRCLE, LENGTHS, applied, cells, data_of, random_intervals, spec, values, written

STRADDLING = "cA 0 100 2\ncA 250 350 10\ncA 340 340 4\n"
HG38 = "{genome: hg38}"


@pytest.mark.parametrize(
    ("op", "expected"),
    [
        ("count", [1.5, 1.5, 0, 0]),
        ("sum", [7, 9, 0, 0]),
        ("mean", [700 / 150, 504 / 51, None, None]),
        ("median", [2, 10, None, None]),
        ("min", [2, 4, None, None]),
        ("max", [10, 10, None, None]),
    ],
)
def test_each_op_weighs_by_overlap(draw, op, expected):
    built = draw(spec(f"{{bin: 300, op: {op}}}", kind="heatmap"), a_txt=STRADDLING)
    assert values(built) == pytest.approx(expected)
    assert cells(built, "start", "end")[2:5] == [(600, 900), (900, 1000), (0, 300)]
    assert (built.account(), built.said()) == ((3, 3, {}), [])


def test_the_default_op_follows_the_data_and_names_the_values(draw):
    means = draw(spec("{bin: 500}"), a_txt="cA 0 10 2\ncA 20 30 4\n")
    counts = draw(spec("{bin: 500}"), a_txt="cA 0 10 x\ncA 20 30 y\n")
    assert (values(means), data_of(means).value_name, means.said()) == ([3], "Mean value", [])
    assert (values(counts), data_of(counts).value_name) == ([2, 0], "Count per 500")


def test_an_even_median_lies_between_two_values(draw):
    assert values(draw(spec("{bin: 500, op: median}"), a_txt="cA 0 10 2\ncA 20 30 5\n")) == [3.5]


def test_a_missing_value_is_told_of(draw):
    built = draw(spec("{bin: 500}"), a_txt="cA 0 10 2\ncA 20 30 NA\n")
    assert built.account() == (2, 1, {"missing_value": 1})
    assert [each.place.line for each in built.said()] == [2]


def test_bins_lie_at_multiples_and_decimals_fall_where_they_are_written(draw):
    sectors = "{sectors: [{name: x, start: -0.15, end: 0.4}]}"
    built = draw(spec("{bin: 0.1, op: count}", ideograms=sectors), a_txt="x 0.3 0.3 1\nx 0.4 0.4 1\nx -0.1 0.1 1\n")
    assert cells(built, "start", "value") == [(-0.15, 0), (-0.1, 0.5), (0, 0.5), (0.1, 0), (0.2, 0), (0.3, 2)]


@pytest.mark.parametrize(
    ("step", "expected"), [("bin: 250, op: sum", [6, 0, 0, 2]), ("coverage: 250", [0.6, 0, 0, 0.2])]
)
def test_a_row_over_the_origin(draw, step, expected):
    assert values(draw(spec(f"{{{step}}}", ideograms=CIRCLE), a_txt="p 950 150 8\n"), "p") == expected


def test_fine_bins_are_made_only_where_they_are_shown(draw):
    zoomed = "{genome: hg38, show: ['chr7:140Mb-140.05Mb', 'chr7:141Mb-141.0001Mb']}"
    rows = "chr7 0 150000000\nchr7 140000010 140000020\nchr7 5 6\nchr1 5 6\n"
    built = draw(spec("{coverage: 10}", ideograms=zoomed), a_txt=rows)
    assert (len(cells(built)), values(built, "chr7")[:3]) == (5010, [1, 2, 1])
    assert built.account() == (4, 2, {"hidden": 2})


@pytest.mark.parametrize("step", ["{bin: 1}", "{bin: 1, op: count}", "{coverage: 1}", "{bin: 1e-30}"])
def test_a_bin_for_every_base_is_refused(draw, step):
    fault = draw.fault(spec(step, ideograms=HG38), a_txt="chr1 0 10 1\n")
    assert ("the limit is 20,000,000" in fault.message, fault.place.line) == (True, 3)
    assert "use a size of 200 or more" in fault.hint


def test_long_rows_over_many_bins_are_refused(draw, monkeypatch):
    monkeypatch.setattr(grid, "MAX_BINS", 2000)
    assert "extend into 2,997 more bins" in draw.fault(spec("{bin: 1}"), a_txt="cA 0 1000 1\n" * 3).message
    assert set(values(draw(spec("{coverage: 1}"), a_txt="cA 0 1000 1\n" * 3))) == {3}


def test_series_stay_apart_and_each_has_every_bin(draw):
    table = "chrom,start,end,kind,x,y\ncA,0,10,u,1,NA\ncA,20,30,v,3,5\ncB,0,10,u,2,2\n"
    counted = draw(spec("{bin: 1000, op: count}", "a.csv", "series: kind"), a_csv=table)
    assert cells(counted, "series", "chrom", "value") == [
        ("u", "cA", 1),
        ("u", "cB", 1),
        ("v", "cA", 1),
        ("v", "cB", 0),
    ]
    means = draw(spec("{bin: 1000}", "a.csv", "value: [x, y]"), a_csv=table)
    assert (values(means), means.account(), data_of(means).series) == ([2, 5], (3, 3, {}), ("x", "y"))


def test_value_means_the_count_beside_a_step_that_counts(draw):
    built = draw(spec("{bin: 500, op: count}", keys="value: value * 10"), a_txt="cA 0 10 7\n")
    assert (values(built), data_of(built).value_name) == ([10, 0], "Count per 500 * 10")


def test_blocks_cover_when_asked(draw):
    gene = "cA\t0\t500\tg\t0\t+\t0\t500\t0\t2\t100,50\t0,450\n"
    found = [values(draw(spec(f"{{coverage: 500{more}}}", "a.bed"), a_bed=gene)) for more in ("", ", blocks: true")]
    assert found == [[1, 0], [0.3, 0]]


def test_coverage_and_extremes_equal_those_of_bedtools(tmp_path):
    records = random_intervals(40)
    rows, sizes, bins = tmp_path / "a.bed", tmp_path / "sizes", tmp_path / "bins.bed"
    rows.write_text(written(records))
    sizes.write_text(written(LENGTHS.items()))
    bins.write_bytes(output_of("bedtools", "makewindows", "-g", sizes, "-w", 70))

    def theirs(tool, *options):
        lines = output_of("bedtools", tool, "-a", bins, "-b", rows, *options).decode().splitlines()
        return pytest.approx([None if line[-1] == "." else float(line.split()[-1]) for line in lines], abs=1e-6)

    def ours(**step):
        return applied(step, records)[0]["value"].to_list()

    assert ours(coverage=70) == theirs("coverage", "-mean")
    assert ours(coverage=70, op="share") == theirs("coverage")
    for op in ("min", "max"):
        assert ours(bin=70, op=op) == theirs("map", "-c", 4, "-o", op)


LINKS = "cA 0 600 cB 10 20\ncA 110 100 cA 700 720\n"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", [2, 2, 1, 0]),
        (", op: bases", [510, 120, 10, 0]),
        (", ends: first", [2, 1, 0, 0]),
        (", ends: second", [0, 1, 1, 0]),
    ],
)
def test_link_density(draw, options, expected):
    built = draw(spec(f"{{link_density: 500{options}}}"), a_txt=LINKS)
    assert ([value for (value,) in cells(built, "value")], built.account()) == (expected, (2, 2, {}))


def test_link_density_by_target_counts_links_to_sectors_that_it_is_not_drawn_on(draw):
    built = draw(spec("{link_density: 1000, by: target}", keys="sectors: cA"), a_txt=LINKS + "cB 1 2 cB 3 4\n")
    assert (cells(built, "series", "value"), data_of(built).series) == ([("cA", 2), ("cB", 1)], ("cA", "cB"))
    assert built.account() == (3, 2, {"hidden": 1})
