"""Roots, symbols, traits and wedges of trees, and links that follow them. All the data is made up."""

import io
import random
from itertools import combinations

import numpy as np
import pytest
from Bio import Phylo

from circspec.ir import Glyphs, Paths, Wedges
from tests.support import colors, polar
from tests.tables.test_sector_table import names

TREE = "(((a:1,b:1)90:1,c:2)60:1,(d:1,(e:1,f:9)80:1)99:1);"
TRAITS = "id,host,Pos\na,bat,1\nb,bat,2\nc,cow,3\nd,cow,4\ne,cow,5\nf,cow,6\n"


def tree(draw, keys="", head="", text=TREE, **files):
    return draw(f"{head}\ntracks: [{{type: tree, data: t.nwk, {keys}}}]", t_nwk=text, x_csv=TRAITS, **files)


def nodes(built):
    return built.build.compiled.circles[0].circle.layers[0].data.rows


def path_lengths(rows):
    parents, depth = rows["parent"].to_list(), rows["depth"].to_list()

    def above(node):
        return {node} | (above(parents[node]) if parents[node] is not None else set())

    leaves = {name: at for at, name in enumerate(rows["name"]) if rows["leaf"][at]}
    pairs = combinations(sorted(leaves.items()), 2)
    return {(x, y): depth[a] + depth[b] - 2 * depth[max(above(a) & above(b))] for (x, a), (y, b) in pairs}


@pytest.mark.parametrize("seed", range(5))
def test_the_midpoint_is_biopythons_and_no_distance_changes(draw, seed):
    rng = random.Random(seed)
    parts = [f"t{at}" for at in range(12)]
    while len(parts) > 1:
        taken = [parts.pop(rng.randrange(len(parts))) for _ in range(min(rng.choice([2, 2, 3]), len(parts)))]
        parts.append("(" + ",".join(f"{part}:{rng.random():.4f}" for part in taken) + ")")
    theirs = Phylo.read(io.StringIO(text := parts[0] + ";"), "newick")
    theirs.root_at_midpoint()
    rows = nodes(tree(draw, "root: midpoint", text=text))
    assert dict(rows.filter("leaf").select("name", "depth").rows()) == pytest.approx(
        {leaf.name: theirs.distance(leaf) for leaf in theirs.get_terminals()}
    )
    assert path_lengths(rows) == pytest.approx(path_lengths(nodes(tree(draw, text=text))))


@pytest.mark.parametrize(("outgroup", "size"), [("c", 1), ("[a, b]", 2), ("[c, d, e, f]", 4)])
def test_an_outgroup_is_one_side_of_the_root(draw, outgroup, size):
    built = tree(draw, f"root: {outgroup}")
    assert set(names(built)[:size]) == set(outgroup) - set("[], ")
    assert nodes(built).filter(parent=0)["leaves"].to_list() == [size, 6 - size]
    assert built.account() == (6, 6, {})


def test_support_moves_with_its_branch(draw):
    rows = nodes(tree(draw, "root: f")).filter(leaf=False).drop_nulls("support")
    assert dict(rows.select("leaves", "support").rows()) == {4: 80, 3: 60, 2: 90}


def test_ladderizing_puts_small_clades_first(draw):
    assert names(tree(draw, "ladderize: true", text="((a,(b,c)),d,(e,f));")) == list("defabc")


@pytest.mark.parametrize(
    ("keys", "head"), [("", "ideograms: {table: x.csv}"), ("transform: [{join: x.csv, by: {name: id}}]", "")]
)
def test_a_clade_has_the_colour_that_all_its_leaves_share(draw, keys, head):
    built = tree(draw, f"color: {{field: host}}, {keys}", head)
    assert nodes(built)["host"].to_list() == [None, None, "bat", "bat", "bat", *["cow"] * 6]
    assert built.texts("legend") == ["host", "bat", "cow", "Mixed"]


def test_symbols_are_at_the_ends_of_their_branches(draw):
    built = tree(draw, "tips: {color: {field: host}, filter: Pos > 1}, nodes: true", "ideograms: {table: x.csv}")
    ends, is_leaf = built.batches("track-track1.marks", Paths)[-1].numbers[:, -2:], nodes(built)["leaf"].to_numpy()
    tips, forks = (built.marks(f"track1-{key}", Glyphs) for key in ("tips", "nodes"))
    assert np.column_stack([tips.x, tips.y]) == pytest.approx(ends[is_leaf][1:])
    assert np.column_stack([forks.x, forks.y]) == pytest.approx(ends[~is_leaf])
    assert (len(set(colors(tips.style.fill))), built.account(1)) == (2, (6, 5, {"filter": 1}))


def test_support_is_dots_or_numbers(draw):
    dots, numbers = (tree(draw, f"support: {way}, min_support: 70") for way in ("dots", "numbers"))
    assert np.argsort(dots.marks("track1-support").size).tolist() == [2, 0, 1]
    assert sorted(numbers.texts("track-track1-support")) == ["80", "90", "99"]
    assert [each.code for each in tree(draw, "support: dots", text="(a,b,c);").said()] == ["no_support"]


def test_a_clade_lies_on_a_wedge_under_its_name(draw):
    built = tree(draw, "clades: {Outer: [a, c], Inner: [a, b]}, wedges: true")
    wedges, bands = built.batches("track-track1.marks", Wedges)
    sectors = built.layout["sectors"]
    assert wedges.a1.tolist() == pytest.approx([sectors[2]["end_angle"], sectors[1]["end_angle"]])
    assert (bands.r0[0] > bands.r1[1], built.texts("track-track1.marks")) == (True, ["Outer", "Inner"])


@pytest.mark.parametrize(("depth", "texts", "warnings"), [(1, ["Narrow clade"], []), (9, [], ["no_room"])])
def test_a_narrow_clade_is_named_in_its_wedge_or_in_a_warning(draw, depth, texts, warnings):
    text = f"((a:{depth},b:1):1," + ",".join(f"n{at}:9" for at in range(90)) + ");"
    built = tree(draw, "clades: {Narrow clade: [a, b]}, wedges: true, color: grey", text=text)
    assert (built.texts("track-track1.marks"), [each.code for each in built.said()]) == (texts, warnings)


def test_the_key_to_support_shows_white_symbols_and_forks_with_none(draw):
    color = "{field: support, scale: threshold, domain: [70], range: [white, black]}"
    built = tree(draw, f"clades: {{'*Aus*': [a, b]}}, nodes: {{stroke: red, color: {color}}}")
    assert {"NA", "Aus"} <= set(built.texts("legend"))
    assert "#ff0000" in [colors(each.style.stroke, 1)[0] for each in built.batches("legend", Glyphs)]


def curve_points(built):
    return built.links().numbers.reshape(len(built.links()), -1, 2)[:, ::3]


@pytest.mark.parametrize("source", ["tracks: [{type: tree, data: t.nwk}]", "ideograms: {karyotype: t.nwk}"])
def test_a_link_along_the_tree_goes_as_deep_as_the_common_ancestor(draw, source):
    spec = f"{source}\nlinks: [{{data: e.csv, route: tree, bend: 1}}]"
    built = draw(spec, t_nwk="(((a,b),(c,d)),((e,f),(g,h)));", e_csv="source,target\na,b\nb,c\nd,e\n")
    angle, radius = polar(*curve_points(built).T)
    middles = [(each["start_angle"] + each["end_angle"]) / 2 for each in built.layout["sectors"]]
    assert (angle[0], angle[-1]) == (
        pytest.approx(np.take(middles, [0, 1, 3])),
        pytest.approx(np.take(middles, [1, 2, 4])),
    )
    assert (radius[0] > 0.85 * built.layout["figure"]["radius"]).all()
    assert (np.diff(radius.min(axis=0)) < -30).all()


def test_links_between_two_groups_run_close_together(draw):
    table = "id,side\n" + "".join(f"n{at},{at // 4}\n" for at in range(16))
    edges = "source,target\nn0,n11\nn3,n8\n"
    spec = "ideograms: {table: t.csv, group_by: side}\nlinks: [{data: e.csv, route: groups, bend: %s}]"
    loose, tight = (curve_points(draw(spec % bend, t_csv=table, e_csv=edges)) for bend in (0, 1))
    assert np.hypot(*(tight[0, 2] - tight[1, 2])) < 1 < 100 < np.hypot(*(loose[0, 2] - loose[1, 2]))


@pytest.mark.parametrize(
    ("keys", "words"),
    [("route: tree", "no tree"), ("route: groups", "no groups"), ("route: tree, ribbon: true", "ribbons")],
)
def test_a_route_needs_something_to_follow(draw, keys, words):
    assert words in draw.fault(f"links: [{{data: e.csv, {keys}}}]", e_csv="source,target\na,b\n").message
