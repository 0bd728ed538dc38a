"""Links that name two sectors and have no positions. All data is made up."""

import numpy as np
import pytest

from tests.support import PLAIN, polar

TREE = "((a,b),(c,d));"
BESIDE_A_TREE = "tracks: [{type: tree, data: t.nwk}]\nlinks: [{data: e.csv}]"


def link_rows(built):
    return built.build.compiled.circles[0].circle.links[0].layer.data.rows


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("source,target\na,c\nb,d\n", []),
        ("to,from\nc,a\nd,b\n", []),
        ("gene1,gene2\na,c\nb,d\n", ["guessed_columns"]),
        ("a,c\nb,d\n", ["guessed_columns"]),
    ],
)
def test_named_links_join_the_leaves_of_a_tree(draw, text, codes):
    built = draw(BESIDE_A_TREE, t_nwk=TREE, e_csv=text)
    assert link_rows(built).select("chrom", "chrom2").rows() == [("a", "c"), ("b", "d")]
    assert [each.code for each in built.figure.diagnostics if "header" not in each.code] == codes


def test_named_links_go_between_the_middles_of_declared_sectors(draw):
    points = draw.plain("links: [{data: e.csv}]", e_csv="source,target\ncA,cB\n").links().numbers
    assert np.allclose(polar(points[0, [0, -2]], points[0, [1, -1]])[0], [100, 280])


@pytest.mark.parametrize("header", ["source,target,weight\n", "from,to,value\n", ""])
def test_a_weight_is_kept_and_unknown_names_are_counted(draw, header):
    built = draw(BESIDE_A_TREE, t_nwk=TREE, e_csv=f"{header}a,c,2.5\nb,x,1\nb,d,4\n")
    assert link_rows(built)["value"].to_list() == [2.5, 4]
    assert built.account(1) == (3, 2, {"unknown_sector": 1})


@pytest.mark.parametrize(
    "layers",
    [
        "links: [{data: {rows: [{source: cA, target: cB}]}}]",
        "links: [{data: e.csv, ribbon: true, color: source, filter: not intra}]",
        "links: [{data: {path: e.csv, columns: {from: 2, to: 1}}}]",
        "links: [{data: [e.csv]}]\ntracks: [{type: histogram, data: e.csv, transform: [{link_density: 100}]}]",
    ],
)
def test_named_links_work_wherever_links_do(draw, layers):
    assert draw.plain(layers, e_csv="source,target\ncA,cB\n").account() == (1, 1, {})


def test_named_links_can_define_the_sectors(draw):
    assert len(draw("links: [{data: e.csv}]", e_csv="source,target\na,b\nb,c\n").layout["sectors"]) == 3


def test_links_whose_positions_are_not_understood_are_not_drawn_between_middles(draw):
    text = "source,target,name,bp_start\ncA,cB,x,5\n"
    assert draw.fault(PLAIN + "links: [{data: e.csv}]", e_csv=text).code == "unknown_columns"
