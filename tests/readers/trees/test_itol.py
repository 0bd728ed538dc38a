"""Annotation files for iTOL are tables of leaves. All the data is made up."""

import pytest

from circspec import formats
from circspec.diagnostics import CircspecError, Log
from circspec.formats.table import LINE, Request

FIELDS = "DATASET_{}\nSEPARATOR SPACE\nFIELD_LABELS p q q\n\nDATA\n# a comment\na 1 0 -1\nb 0 {} 1\n"


def columns_of(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    return formats.read(tmp_path / "a.txt", "a.txt", Request("columns"), Log()).rows.to_dict(as_series=False)


def test_each_field_is_a_column_and_rows_keep_their_lines(tmp_path):
    expected = {"leaf": ["a", "b"], "p": [1, 0], "q": [0, None], "q 3": [-1, 1], LINE: [7, 8]}
    assert columns_of(tmp_path, FIELDS.format("HEATMAP", "X")) == expected


def test_a_binary_field_says_whether_its_shape_is_filled(tmp_path):
    assert columns_of(tmp_path, FIELDS.format("BINARY", 1))["q 3"] == ["no", "yes"]


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        (FIELDS.format("HEATMAP", "many"), "expected a number, found 'many'", 8),
        (FIELDS.format("PIECHART", 1), "this is a DATASET_PIECHART file", 1),
        (FIELDS.format("HEATMAP", 1).replace("SPACE", "BAR"), "unknown separator 'BAR'", 2),
        (FIELDS.format("HEATMAP", 1).replace("\nDATA\n", "\n"), "has no line DATA", 1),
    ],
)
def test_a_fault_names_its_line(tmp_path, text, message, line):
    with pytest.raises(CircspecError) as fault:
        columns_of(tmp_path, text)
    (said,) = fault.value.diagnostics
    assert (message in said.message, said.place.line) == (True, line)
