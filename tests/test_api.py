import logging
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import circspec
from circspec.compiler.build import Build
from circspec.ir import Glyphs, Polylines, Texts, Wedges
from tests.support import Built, colors, polar

ROWS = {"Chromosome": ["cA", "cA", "cB"], "Start": [0, 100, 50], "End": [0, 100, 50], "value": [0.0, 2.0, 4.0]}
SPEC = {
    "figure": {"size": 800, "radius": np.int64(300)},
    "ideograms": {"sectors": [{"name": "cA", "length": 1000}, {"name": "cB", "length": 800}], "gap": 0},
}


def test_the_public_names():
    assert dir(circspec) == ["Cell", "CircspecError", "Diagnostic", "Figure", "build"]
    assert all(getattr(circspec, name).__doc__ for name in dir(circspec))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(ROWS),
        pd.DataFrame(ROWS).astype({"Chromosome": "category", "Start": "Int32"}).set_index("Chromosome"),
        pd.DataFrame(ROWS, index=[7, 3, 5]),
        pl.DataFrame(ROWS),
        pl.LazyFrame(ROWS),
        pa.table(ROWS),
    ],
    ids=["pandas", "indexed", "filtered", "polars", "lazy", "arrow"],
)
def test_a_table_draws_as_its_file_does(table, tmp_path):
    pl.DataFrame(ROWS).write_csv(tmp_path / "a.csv")
    from_file, by_name, in_place = (
        circspec.build(SPEC | {"tracks": [{"type": "line", "data": data}]}, data={"mine": table}).svg
        for data in (tmp_path / "a.csv", "mine", table)
    )
    assert from_file == by_name == in_place


def test_a_pandas_matrix_is_a_chord_diagram():
    matrix = pd.DataFrame([[1, 2], [3, 4]], index=["a", "b"], columns=["x", "y"])
    layout = circspec.build({"links": [{"type": "chord", "data": matrix}]}).layout
    assert [(each["name"], each["end"]) for each in layout["sectors"]] == [("a", 3), ("b", 7), ("x", 4), ("y", 6)]


def test_an_error_carries_its_diagnostics_and_says_where_in_a_dict():
    with pytest.raises(circspec.CircspecError) as caught:
        circspec.build(SPEC | {"tracks": [{"type": "line", "data": {"rows": []}, "color": "bleu"}]})
    (fault,) = caught.value.diagnostics
    assert (str(fault.place), fault.hint) == ("<spec>.tracks[0].color", "did you mean 'blue'?")


def test_warnings_are_logged_or_with_strict_raised(caplog):
    spec = SPEC | {"tracks": [{"type": "line", "data": pd.DataFrame(ROWS | {"value": [1, None, 2]})}]}
    with caplog.at_level(logging.WARNING, "circspec"):
        assert circspec.build(spec).report["layers"][0]["dropped"] == {"missing_value": 1}
    assert "1 row dropped" in caplog.text
    with pytest.raises(circspec.CircspecError, match="strict"):
        circspec.build(spec, strict=True)


def test_a_figure_saves_and_shows_itself(tmp_path):
    figure = circspec.build(SPEC)
    figure.save(tmp_path / "new/a.svg")
    assert (tmp_path / "new/a.svg").read_text() == figure.svg == figure._repr_svg_()


def test_a_function_draws_each_cell_in_its_coordinates():
    seen = []

    def panel(cell):
        seen.append((cell.sector, cell.start, cell.end, cell.min, cell.max, cell.r0, cell.rows["value"].to_list()))
        if cell.sector == "cB":
            cell.points(cell.rows["start"], cell.rows["value"], color="red")
            cell.line([0, 5, 10, 15, 20], [0, 0, None, 2, 2])
            cell.rects([0, 100], 0, [50, 150], 2, color=["red", "blue"])
            cell.text(400, 2, "middle")

    track = {"draw_with": panel, "data": pl.DataFrame(ROWS), "r0": 0.5, "r1": 0.9}
    built = Built(Build(SPEC | {"tracks": [track]}))
    assert seen == [("cA", 0, 1000, 0, 4, 0.5, [0, 2]), ("cB", 0, 800, 0, 4, 0.5, [4])]
    points, rects = built.marks(kind=Glyphs), built.marks(kind=Wedges)
    assert np.concatenate(polar(points.x, points.y)) == pytest.approx([210, 270])
    assert built.marks(kind=Polylines).offsets.tolist() == [0, 2, 4]
    assert (rects.a0.tolist(), rects.r1.tolist(), colors(rects.style.fill)) == (
        [200, 220],
        [210, 210],
        ["#ff0000", "#0000ff"],
    )
    assert built.marks(kind=Texts).text.tolist() == ["middle"]


def test_a_bare_function_is_a_track_and_yaml_can_only_name_one(draw):
    def panel(cell):
        cell.polygon([cell.start, cell.end, cell.end], [0, 0, 1])
        cell.segments(cell.start, 1, cell.end, 1)

    bare = circspec.build(SPEC | {"tracks": [panel]})
    assert (
        bare.svg == circspec.build(SPEC | {"tracks": [{"type": "panel", "draw_with": "f"}]}, functions={"f": panel}).svg
    )
    assert bare.svg.count("<path") > circspec.build(SPEC | {"tracks": [lambda cell: None]}).svg.count("<path")
    assert "never runs code" in draw.fault("tracks: [{type: panel, draw_with: os.system}]").hint


def test_builds_in_threads_do_not_disturb_each_other():
    specs = sorted(Path(__file__).parent.glob("golden/*.yaml"))
    with ThreadPoolExecutor(6) as pool:
        figures = list(pool.map(lambda spec: circspec.build(spec).svg, specs))
    assert figures == [spec.with_suffix(".svg").read_text(encoding="utf-8") for spec in specs]


@pytest.mark.parametrize("whole", [pl.Int8, pl.UInt8, pl.Int32, pl.UInt32, pl.UInt64, pl.Float32, pl.Decimal(9, 2)])
@pytest.mark.parametrize("as_parquet", [False, True])
def test_narrow_types_draw_as_wide_ones(whole, as_parquet, tmp_path):
    def drawn(rows):
        rows.write_parquet(path := tmp_path / "a.parquet")
        rule = {"when": "value > 0.05 and start * 9 - 200 < 700", "set": {"color": "red"}}
        track = {"type": "scatter", "data": str(path) if as_parquet else rows, "rules": [rule]}
        return circspec.build({"tracks": [track]}).svg

    rows = pl.DataFrame({"chrom": "a", "start": [1, 9, 120], "end": [5, 20, 127], "value": [0.05, 2, 3]})
    assert drawn(rows.cast({"chrom": pl.Categorical, "start": whole, "end": whole, "value": pl.Float32})) == drawn(rows)


def test_columns_that_are_only_numbered_are_read_as_a_file_with_no_header():
    def drawn(rows):
        return circspec.build(SPEC | {"tracks": [{"type": "scatter", "data": rows}]}).svg

    assert drawn(pd.DataFrame(zip(*ROWS.values(), strict=True))) == drawn(pd.DataFrame(ROWS))


def test_bytes_durations_and_objects_are_text():
    extra = {"wait": pl.duration(days=1), "thing": pl.Series([Path("kept")] * 3, dtype=pl.Object)}
    rows = pl.DataFrame(ROWS).cast({"Chromosome": pl.Binary}).with_columns(**extra)
    page = circspec.build(SPEC | {"tracks": [{"type": "scatter", "data": rows}]}).render("html")
    assert (b"1 day" in page, b"kept" in page) == (True, True)
