"""NEXUS. The trees are made up, with comments laid out as each program writes them."""

import pytest

from circspec.diagnostics import Log
from tests.readers.trial import fault_of, lengths, saved, table_of
from tests.support import run

COLUMNS = ("name", "parent", "length", "support", "leaf")
TAXA = "#NEXUS\nbegin taxa;\n\tdimensions ntax=3;\n\ttaxlabels A B C;\nend;\n"
TRANSLATE = "Translate\n 1 A,\n 2 'B',\n 3 C\n;\n"


def nexus(commands):
    return f"{TAXA}begin trees;\n{commands}\nend;\n"


@pytest.mark.parametrize(
    "commands",
    [
        "tree t1 = [&R] ((A:1,B:1)0.9:1,C:2);",
        "TREE * 'a = b' = ((1:1,2:1)0.9:1,3:2);",
        TRANSLATE + "tree STATE_0 [&lnP=-5,posterior=-7] = [&R] ((1[&h={1,2}]:1,2:[&r=1]1)[&posterior=0.9]:1,3:2);",
        TRANSLATE + 'tree con=[&U] ((1[&prob=1e+00]:1[&length_mean=3],2:1)[&prob=9e-01,prob(percent)="90"]:1,3:2);',
        'tree tree_1 = [&R] ((A[&!color=#ff0000]:1,B:1)[&!name="x [y]",label="80/0.9"]:1,C:2);',
        "[a [nested] comment; it's no tree]\nUTREE 1 = ((A: 1, B: 1) 0.9: 1,\n C: 2);",
    ],
    ids=["plain", "numbered taxa", "BEAST", "MrBayes", "FigTree", "comments"],
)
def test_a_tree_gives_the_table_of_its_newick(tmp_path, commands):
    log = Log()
    text = nexus(commands) + 'begin figtree;\n\tset tree.name="x";\nend;\n'
    rows = table_of(saved(tmp_path, text), "tree", log).rows
    newick = table_of(saved(tmp_path, "((A:1,B:1)0.9:1,C:2);"), "tree").rows
    assert rows.columns == newick.columns
    assert rows.select(COLUMNS[1:]).equals(newick.select(COLUMNS[1:]))
    assert (rows.filter("leaf")["name"].to_list(), log.diagnostics) == (["A", "B", "C"], [])


def test_only_leaves_are_translated_and_names_stay_as_written(tmp_path):
    text = nexus("translate 1 'it''s, (1)', 2 a/b=c, 3 1;\ntree t = ((1,2)1,3);")
    assert table_of(saved(tmp_path, text), "tree").rows["name"].to_list() == [None, "1", "it's, (1)", "a/b=c", "1"]


def test_a_second_tree_is_announced(tmp_path):
    log = Log()
    table = table_of(saved(tmp_path, nexus("tree a = (A,B,C);\ntree b = (C,B,A);")), log=log)
    assert lengths(table) == [("A", 1), ("B", 1), ("C", 1)]
    assert [(each.code, each.place.line) for each in log.diagnostics] == [("several_trees", 8)]


def test_a_deep_tree(tmp_path):
    tree = "(" * 5000 + "first" + "".join(f",n{number})" for number in range(5000))
    assert table_of(saved(tmp_path, nexus(f"tree t = {tree};"))).rows.height == 5001


@pytest.mark.parametrize(
    ("commands", "words", "line"),
    [
        ("", "has no tree", None),
        ("tree t (A,B);", "expected =", 7),
        ("tree t = (A,\nB:x);", "branch length", 8),
        ("[open\ntree t = (A,B);", "never closed", 7),
        ("translate 1 A\n 2 B;\ntree t = (1,2);", "TRANSLATE", 7),
        ("translate 1 A, 2 B;\ntree t = (1,7);", "leaf 7", 8),
    ],
)
def test_a_fault_is_reported_at_its_line(tmp_path, commands, words, line):
    fault = fault_of(saved(tmp_path, nexus(commands)), "tree")
    assert (words in fault.message, fault.place.line) == (True, line)


def test_init_draws_a_tree(tmp_path):
    run("init", saved(tmp_path, nexus("tree t1 = [&R] ((A:1,B:1):1,C:2);"), "x.tre"), "-o", tmp_path / "plot.yaml")
    assert "type: tree" in (tmp_path / "plot.yaml").read_text()


def test_the_bats_agree_with_biopython(shared):
    from Bio import Phylo

    path = shared / "figures/trees/bats.nex"
    with path.open(encoding="utf-8") as file:
        leaves = Phylo.read(file, "nexus").get_terminals()
    assert table_of(path).rows.select("name", "length").rows() == [(each.name, each.branch_length) for each in leaves]
