"""Small tables take short cuts round Polars. They must come out as large ones do, which most tests never reach."""

from contextlib import contextmanager

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from circspec import CircspecError, build, formats
from circspec.backends import markup, svg_style
from circspec.common import columns
from circspec.diagnostics import Log
from circspec.formats.table import Request
from circspec.formats.text import circos_options, head_cells, loading
from tests.readers.text_support import SAMPLES
from tests.test_golden import TINY


@contextmanager
def as_if_large():
    with pytest.MonkeyPatch.context() as patch:
        limits = [(columns, "FEW"), (loading, "FEW"), (circos_options, "FEW"), (markup, "_FEW"), (svg_style, "_FEW")]
        for module, name in (*limits, (loading, "_SMALL_BYTES")):
            patch.setattr(module, name, -1)
        patch.setattr(head_cells, "_split_plain", lambda *_: None)
        yield


def assert_same_either_way(outcome):
    small = outcome()
    with as_if_large():
        assert outcome() == small


def reading(path, request):
    log = Log()
    try:
        rows = formats.read(path, path.name, request, log).rows
    except CircspecError as fault:
        return fault.diagnostics
    return rows.schema, rows.rows(), log.diagnostics


@pytest.mark.parametrize("spec", TINY, ids=lambda path: path.stem)
def test_a_figure_has_the_same_bytes_as_if_it_were_large(spec):
    with as_if_large():
        assert build(spec).svg == TINY[spec].read_bytes().decode()


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_a_format_reads_the_same_as_if_it_were_large(path):
    assert_same_either_way(lambda: reading(path, Request()))


_ODD_CELLS = st.sampled_from(
    [
        *("", " ", ".", "NA", "nan", "inf", "-", "+5", " 7", "7 ", "007", "1e3", "1.", ".5", "1,5", "1,234", "2_0"),
        *("9" * 20, "#x", "track", '"q"', "é", "٣", "\x1c", "\u2003", "a b", "\t", "z=1,z=2", "Z=1,z=2", "z=", "a=b=c"),
        *("color=(1,2,3)", "[z=1]", "DP=1;AF=2", "name=x", "value=3", "id=007"),
    ]
)


@st.composite
def tables(draw):
    tail = draw(st.sampled_from([[], ["0.5"], ["0.5", "color=red,z=2"], ["id=a"], ["cB", "5", "9"]]))
    rows = [["cA", str(at), str(at + 10), *tail] for at in range(draw(st.integers(1, 6)))]
    for _ in range(draw(st.integers(0, 3))):
        row = draw(st.sampled_from(rows))
        at = draw(st.integers(0, len(row)))
        row[at : at + 1] = draw(st.lists(_ODD_CELLS, max_size=1))
    top = draw(st.sampled_from([[], [["chrom", "start", "end", "value"]], [["# made up"], []]]))
    return "\n".join(map(draw(st.sampled_from("\t ,;")).join, top + rows)) + draw(st.sampled_from(["", "\n", "\n\n"]))


@settings(max_examples=120)
@given(tables(), st.sampled_from([Request(), Request("intervals", "value"), Request("intervals", "name")]))
def test_an_odd_table_reads_the_same_as_if_it_were_large(tmp_path_factory, content, request_):
    path = tmp_path_factory.getbasetemp() / "odd.txt"
    path.write_bytes(content.encode())
    assert_same_either_way(lambda: reading(path, request_))


@given(st.lists(st.none() | _ODD_CELLS, max_size=8))
def test_texts_are_told_apart_and_matched_as_polars_does(cells):
    column = pl.Series("text", cells, pl.String)

    def outcome():
        texts, places = columns.factorized(column)
        assert [[*texts, None][place] for place in places] == cells
        return texts, [columns.matches(column, pattern).to_list() for pattern in ("=", r"^\s*$", r"^\w+$")]

    assert_same_either_way(outcome)


def test_adding_and_keeping_leave_the_first_frame_alone():
    frame = pl.DataFrame({"a": [1, 2, 3], "b": ["x", None, "z"]})
    added = columns.with_columns(frame, pl.Series("a", [4.0, 5, 6]), pl.Series("c", [True, None, False]))
    assert columns.kept(added, added["c"]).to_dicts() == [{"a": 4.0, "b": "x", "c": True}]
    assert frame.to_dict(as_series=False) == {"a": [1, 2, 3], "b": ["x", None, "z"]}


def test_numbers_whose_sum_overflows_are_still_finite():
    assert columns.finite(pl.Series([1e308, 1e308, None])).to_list() == [1e308, 1e308, None]
    assert columns.finite(pl.Series([1, float("inf"), -float("inf")], dtype=pl.Float64)).to_list() == [1, None, None]


def test_layers_of_different_types_read_a_small_file_once(draw, monkeypatch):
    paths, read = [], formats.read
    monkeypatch.setattr(formats, "read", lambda path, *rest: paths.append(path) or read(path, *rest))
    draw("tracks: [{type: heatmap, data: a.txt}, {type: scatter, data: a.txt}]", a_txt="cA 0 9 1\n")
    assert len(paths) == 1
