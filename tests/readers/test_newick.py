"""Newick. The trees are made up."""

import pytest

from circspec.diagnostics import Log
from tests.readers.trial import fault_of, lengths, saved, table_of


def test_labels_comments_support_and_missing_lengths(tmp_path):
    text = "[&R] (('it''s (1)':1e-2,b_c[&x=1,y=2])87.5/99:0.5,\n (1:1,d e:2):3[70], (f,g)clade[&&NHX:B=60])root;\n"
    table = table_of(saved(tmp_path, text), "tree")
    assert table.rows.select("name", "parent", "length", "support", "leaf").rows() == [
        ("root", None, None, None, False),
        ("87.5/99", 0, 0.5, 99, False),
        ("it's (1)", 1, 0.01, None, True),
        ("b_c", 1, None, None, True),
        (None, 0, 3, 70, False),
        ("1", 4, 1, None, True),
        ("d e", 4, 2, None, True),
        ("clade", 0, None, 60, False),
        ("f", 7, None, None, True),
        ("g", 7, None, None, True),
    ]
    assert lengths(table) == [(name, 1) for name in ("it's (1)", "b_c", "1", "d e", "f", "g")]


def test_a_deep_tree(tmp_path):
    text = "(" * 5000 + "first" + "".join(f",n{number})" for number in range(5000)) + ";"
    assert table_of(saved(tmp_path, text)).rows.height == 5001


def test_a_second_tree_is_announced(tmp_path):
    log = Log()
    assert table_of(saved(tmp_path, "(a,b);\n(c,d);\n"), log=log).rows["name"].to_list() == ["a", "b"]
    assert [(each.code, each.place.line) for each in log.diagnostics] == [("several_trees", 2)]


@pytest.mark.parametrize(
    ("tail", "words"),
    [
        ("(b,c)", "before all its brackets"),
        ("b));", "outside"),
        ("b:x);", "branch length"),
        ("'b);", "never closed"),
        (",b);", "no name"),
        ("a);", "second leaf"),
        ("b(c,d));", "comma"),
    ],
)
def test_faults(tmp_path, tail, words):
    fault = fault_of(saved(tmp_path, "(a:1,\n" + tail), "tree")
    assert words in fault.message
    assert fault.place.line in (1, 2)
