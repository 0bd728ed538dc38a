"""phyloXML. The trees are made up."""

import io

import pytest

from circspec.diagnostics import Log
from tests.readers.trial import fault_of, saved, table_of
from tests.support import run


def phyloxml(*trees, prolog='<?xml version="1.0" encoding="UTF-8"?>'):
    body = "".join(f'<phylogeny rooted="true"><name>tree</name>\n{tree}</phylogeny>\n' for tree in trees)
    return f'{prolog}\n<phyloxml xmlns="http://www.phyloxml.org">\n{body}</phyloxml>\n'


def clade(*content):
    return f"<clade>{''.join(content)}</clade>"


def leaf(name):
    return clade(f"<name>{name}</name>")


def test_a_tree_from_biopython_gives_the_table_of_its_newick(tmp_path):
    from Bio import Phylo

    newick = "((A:1,B:1.5)90:1,(C:2,D:1)inner:0.5)root;"
    Phylo.convert(io.StringIO(newick), "newick", tmp_path / "tree", "phyloxml")
    rows, expected = (table_of(path, "tree").rows for path in (tmp_path / "tree", saved(tmp_path, newick)))
    assert rows.columns == expected.columns
    assert rows.drop("name", "_line").equals(expected.drop("name", "_line"))
    assert rows["name"].to_list() == ["root", None, "A", "B", "inner", "C", "D"]


def test_the_bootstrap_is_the_support_and_a_length_may_be_an_attribute(tmp_path):
    confidences = '<confidence type="probability">0.7</confidence><confidence type="bootstrap">88</confidence>'
    events = '<events><confidence type="bootstrap">5</confidence></events>'
    text = phyloxml(f'<clade branch_length="0.5">{confidences}{events}{leaf("a")}{leaf("b &amp; c")}</clade>')
    rows = table_of(saved(tmp_path, text), "tree").rows.select("name", "length", "support").rows()
    assert rows == [(None, 0.5, 88), ("a", None, None), ("b & c", None, None)]


@pytest.mark.parametrize(("species", "expected"), [(("Hen", "Cat"), ["Hen", "Cat"]), (("Hen", "Hen"), ["g0", "g1"])])
def test_leaves_with_no_name_take_one_that_tells_them_apart(tmp_path, species, expected):
    leaves = (
        clade(f"<taxonomy><scientific_name>{name}</scientific_name></taxonomy><sequence><name>g{at}</name></sequence>")
        for at, name in enumerate(species)
    )
    assert table_of(saved(tmp_path, phyloxml(clade(*leaves)))).rows["name"].to_list() == expected


def test_a_declared_encoding_is_taken_in_silence(tmp_path):
    log = Log()
    text = phyloxml(clade(leaf("Émeu"), leaf("b")), prolog='<?xml version="1.0" encoding="ISO-8859-1"?>')
    assert table_of(saved(tmp_path, text.encode("latin-1")), log=log).rows["name"][0] == "Émeu"
    assert not log.diagnostics


def test_a_second_tree_is_announced(tmp_path):
    log = Log()
    assert table_of(saved(tmp_path, phyloxml(leaf("a"), leaf("b"))), log=log).rows["name"].to_list() == ["a"]
    assert [(each.code, each.place.line) for each in log.diagnostics] == [("several_trees", 6)]


def test_a_deep_tree(tmp_path):
    tree = "<clade>" * 5000 + leaf("first") + "".join(f"{leaf(number)}</clade>" for number in range(5000))
    assert table_of(saved(tmp_path, phyloxml(tree))).rows.height == 5001


def test_entities_are_refused_and_a_dtd_is_not_read(tmp_path):
    declared = phyloxml(leaf("&x;"), prolog='<!DOCTYPE phyloxml [\n<!ENTITY x "a">]>')
    fault = fault_of(saved(tmp_path, declared))
    assert ("entities" in fault.message, fault.place.line) == (True, 2)
    dtd = saved(tmp_path, '<!ENTITY x "a">', "own.dtd")
    outside = phyloxml(leaf("b&x;"), prolog=f'<!DOCTYPE phyloxml SYSTEM "{dtd}">')
    assert "entities" in fault_of(saved(tmp_path, outside)).message


@pytest.mark.parametrize(
    ("tree", "words", "line"),
    [
        ("<clade>", "not valid XML", 4),
        (clade("<branch_length>x</branch_length>"), "branch length", 4),
        (clade(leaf("a"), clade()), "no name", 4),
        ("", "no tree", None),
    ],
)
def test_a_fault_is_reported_at_its_line(tmp_path, tree, words, line):
    fault = fault_of(saved(tmp_path, phyloxml(tree)), "tree")
    assert (words in fault.message, fault.place.line) == (True, line)


def test_init_draws_a_tree(tmp_path):
    run("init", saved(tmp_path, phyloxml(clade(leaf("a"), leaf("b"))), "x.xml"), "-o", tmp_path / "plot.yaml")
    assert "type: tree" in (tmp_path / "plot.yaml").read_text()
