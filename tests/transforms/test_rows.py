"""Steps that keep, join or pick rows: `rainfall`, `smooth`, `merge`, `top` and `bundle`."""

import numpy as np
import pytest

from circspec.data.scope import inverted
from circspec.formats.table import LINK_COLUMNS
from tests.readers.trial import output_of
from tests.transforms.steps import CIRCLE, applied, cells, data_of, random_intervals, spec, values, written

DROPS = "cA 110 111\ncA 0 1\ncA 100 101\ncA 110 111\ncB 5 6\n"


@pytest.mark.parametrize(("to", "distances"), [("true", [100, 100, 10, 0, 800]), ("nearest", [100, 10, 0, 0, 800])])
def test_rainfall_loses_no_row(draw, to, distances):
    built = draw(spec(f"{{rainfall: {to}}}", kind="scatter"), a_txt=DROPS)
    assert [row[0] for row in cells(built, "distance")] == distances
    assert [row[0] for row in cells(built, "value")] == pytest.approx(np.log10(np.maximum(distances, 1)))
    assert (built.account(), built.said()) == ((5, 5, {}), [])


def test_rainfall_over_the_origin_as_a_distance(draw):
    built = draw(spec("{rainfall: true}", "a.txt", "value: distance", "scatter", CIRCLE), a_txt="p 10 11\np 990 991\n")
    assert values(built, "p") == [20, 980]


@pytest.mark.parametrize(
    ("options", "circular", "expected"),
    [
        ({"smooth": 200}, False, [2, 4, 5.5, None, 20]),
        ({"smooth": 200, "op": "median"}, False, [2, 3, 5.5, None, 20]),
        ({"smooth": 200}, True, [8, 4, 5.5, None, 10.5]),
        ({"smooth": 5000}, True, [8, 8, 8, None, 8]),
        ({"smooth": 5000}, False, [8, 8, 8, None, 8]),
        ({"smooth": 3, "unit": "rows"}, False, [2, 4, 5.5, None, 20]),
        ({"smooth": 2, "unit": "rows"}, True, [10.5, 2, 5.5, None, 20]),
    ],
)
def test_smooth(options, circular, expected):
    records = [("cA", at, at + 100, value) for at, value in ((0, 1), (100, 3), (200, 8), (300, None), (900, 20))]
    rows, _ = applied(options, [*records, ("cB", 0, 100, 50)], circular=circular)
    assert rows["value"].to_list() == pytest.approx([*expected, 50])


def test_a_window_that_smooths_nothing_is_told_of(draw):
    assert [each.code for each in draw(spec("{bin: 100, op: count}, {smooth: 5}"), a_txt=DROPS).said()] == ["no_effect"]


@pytest.mark.parametrize("gap", [0, 15])
@pytest.mark.parametrize("op", ["sum", "mean", "median", "min", "max"])
def test_merge_equals_that_of_bedtools(tmp_path, gap, op):
    records = random_intervals(60, 30)
    (tmp_path / "a.bed").write_text(written(records))
    lines = output_of("bedtools", "merge", "-i", tmp_path / "a.bed", "-d", gap, "-c", "4,4", "-o", f"count,{op}")
    expected = [list(map(float, line.split()[1:])) for line in lines.decode().splitlines()]
    rows, _ = applied({"merge": gap, "op": op}, records)
    assert rows.select("start", "end", "count", "value").to_numpy() == pytest.approx(np.array(expected))


def test_merge_keeps_what_its_rows_share(draw):
    genes = "cA\t0\t10\ta\t0\t+\ncA\t10\t20\tb\t0\t+\ncA\t15\t30\tc\t0\t-\n"
    built = draw(spec("{merge: true, by: strand}", "a.bed", kind="tile"), a_bed=genes)
    assert cells(built, "start", "end", "count", "name", "strand") == [(0, 20, 2, None, "+"), (15, 30, 1, "c", "-")]


def test_merge_over_the_origin(draw):
    built = draw(spec("{merge: 5}", "a.txt", "value: count", ideograms=CIRCLE), a_txt="p 22 40\np 500 510\np 980 20\n")
    assert cells(built) == [("p", 500, 510, 1), ("p", 980, 1040, 2)]


@pytest.mark.parametrize(
    ("step", "ideograms", "kept"),
    [
        ("top: 2", None, [9, 7]),
        ("top: 1, per: sector", None, [9, 3]),
        ("top: 1, keep: lowest", None, [1]),
        ("top: 1, by: size", None, [7]),
        ("top: 1", "{sectors: [{name: cA, length: 1000}, {name: cB, length: 800}], show: ['cA:50-900', cB]}", [7]),
    ],
)
def test_top(draw, step, ideograms, kept):
    rows = "cA 0 10 9\ncA 100 200 7\ncA 300 310 1\ncB 0 10 3\ncB 20 30 NA\n"
    built = draw(spec(f"{{{step}}}", ideograms=ideograms), a_txt=rows)
    assert [value for (value,) in cells(built, "value")] == kept
    assert built.account()[2]["top"] == 5 - len(kept) - bool(ideograms)


def test_bundles_keep_their_orientation(draw):
    links = "cA 0 10 cB 0 10\ncA 20 30 cB 20 30\ncA 5 15 cB 40 30\ncA 25 35 cB 25 15\ncA 20 30 cB 500 510\n"
    built = draw(spec("{bundle: 10, min_count: 2}", kind="links"), a_txt=links)
    rows = data_of(built).rows
    found = rows.select("start", "end", "start2", "end2", "count", inverted(rows).alias("inverted")).rows()
    assert (found, built.account()) == (
        [(0, 30, 0, 30, 2, False), (5, 35, 40, 15, 2, True)],
        (5, 4, {"small_bundle": 1}),
    )


@pytest.mark.parametrize("gap", [1, 12, 60])
def test_bundles_equal_those_of_a_search_through_all_links(gap):
    ends = random_intervals(300, 25), np.random.default_rng(2).permutation(random_intervals(300, 25, seed=2))
    links = [(*first[:3], str(second[0]), int(second[1]), int(second[2])) for first, second in zip(*ends, strict=True)]
    expected = []
    for link in sorted(links, key=lambda link: (link[1], link[4], link[2], link[5])):
        for at, old in enumerate(expected):
            if all(
                old[e] == link[e] and old[e + 1] - gap <= link[e + 2] and link[e + 1] <= old[e + 2] + gap
                for e in (0, 3)
            ):
                picks = (min, min, max) * 2
                expected[at] = (*(pick(a, b) for pick, a, b in zip(picks, old, link, strict=False)), old[6] + 1)
                break
        else:
            expected.append((*link, 1))
    rows, _ = applied({"bundle": gap}, links, LINK_COLUMNS)
    assert sorted(rows.select(*LINK_COLUMNS, "count").rows()) == sorted(expected)


@pytest.mark.parametrize(
    ("key", "starts"), [("-size", [20, 0, 50]), ("name", [50, 20, 0]), ("'1'", [0, 20, 50]), ("-start", [50, 20, 0])]
)
def test_sort_keeps_every_row_and_the_order_of_ties(draw, key, starts):
    built = draw(spec(f"{{sort: {key}}}", kind="highlight"), a_txt="cA 0 5 z\ncA 20 40 y\ncA 50 55 .\n")
    assert (data_of(built).rows["start"].to_list(), built.account()) == (starts, (3, 3, {}))


@pytest.mark.parametrize(
    ("ideograms", "kept"),
    [("min_length: 500, merge_rest: true", [2, 4]), ("show: ['a:0-100', 'a:200-900', b, c]", [1, 2, 3, 4])],
)
def test_top_per_sector_ranks_within_each_arc_of_the_circle(draw, ideograms, kept):
    sectors = "[{name: a, length: 1000}, {name: b, length: 100}, {name: c, length: 100}]"
    text = "a 10 20 1\na 300 310 2\nb 10 20 3\nc 10 20 4\n"
    built = draw(spec("{top: 1, per: sector}", ideograms=f"{{sectors: {sectors}, {ideograms}}}"), a_txt=text)
    assert [value for (value,) in cells(built, "value")] == kept
