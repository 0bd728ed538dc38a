"""Clustering and untangling. All the data is made up."""

import shutil
import subprocess
from itertools import combinations, permutations

import numpy as np
import polars as pl
import pytest

from circspec import CircspecError, build
from circspec.data.sectors.crossings import weighted_crossings
from circspec.ir import Glyphs
from tests.tables.test_sector_table import names

R_DISTANCES = {
    "correlation": 'as.dist(1 - cor(t(m), use = "pairwise"))',
    "spearman": 'as.dist(1 - cor(t(m), method = "spearman"))',
}


def matrix(rows, columns=6, missing=0.0, seed=1):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(rows, columns)) + 6 * (np.arange(rows)[:, None] % 3 == np.arange(columns) % 3)
    values[:, 3:][rng.random((rows, columns - 3)) < missing] = np.nan
    table = pl.DataFrame(values.round(4), [f"s{at}" for at in range(columns)], orient="row").fill_nan(None)
    return table.insert_column(0, pl.Series("gene", [f"g{at}" for at in range(rows)])).write_csv(null_value="NA")


def merges(built):
    """The height of each fork, by its leaves."""
    nodes = built.build.compiled.circles[0].circle.selection.assembly.tree.to_dicts()
    leaves = [{each["name"]} - {None} for each in nodes]
    for at, each in reversed(list(enumerate(nodes))):
        if each["parent"] is not None:
            leaves[each["parent"]] |= leaves[at]
    return {frozenset(own): each["height"] for own, each in zip(leaves, nodes, strict=True) if len(own) > 1}


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
@pytest.mark.parametrize(
    ("method", "metric", "missing"),
    [
        ("complete", "euclidean", 0),
        ("complete", "euclidean", 0.3),
        ("average", "manhattan", 0.3),
        ("single", "maximum", 0.3),
        ("ward", "euclidean", 0),
        ("mcquitty", "correlation", 0.3),
        ("single", "spearman", 0),
    ],
)
def test_the_merges_are_those_of_hclust(draw, method, metric, missing):
    built = draw(
        f"ideograms: {{table: m.csv, cluster: {{method: {method}, metric: {metric}}}}}", m_csv=matrix(30, 9, missing)
    )
    script = f"""
    m <- as.matrix(read.csv("m.csv", row.names = 1))
    h <- hclust({R_DISTANCES.get(metric, f'dist(m, "{metric}")')}, "{method.replace("ward", "ward.D2")}")
    leaves <- function(i) if (i < 0) rownames(m)[-i] else unlist(lapply(h$merge[i, ], leaves))
    for (i in seq_along(h$height)) cat(h$height[i], leaves(i), "\\n")
    """
    lines = subprocess.run(
        ["Rscript", "-e", script], cwd=draw.folder, capture_output=True, text=True, check=True
    ).stdout
    theirs = {frozenset(own[1:]): float(own[0]) for own in map(str.split, lines.splitlines())}
    # Ranks have ties, which may be merged in either order.
    assert sorted(merges(built).values()) == pytest.approx(sorted(theirs.values()), rel=1e-5, abs=1e-9)
    assert metric == "spearman" or merges(built).keys() == theirs.keys()


def test_k_clusters_are_groups_with_a_dendrogram_each(draw):
    spec = "ideograms: {table: m.csv, cluster: {k: 3}}\ntracks: [{type: heatmap}, {type: tree, filter: cluster != '9'}]"
    built = draw(spec, m_csv=matrix(24, missing=0.2))
    sectors = built.layout["sectors"]
    assert [each["group"] for each in sectors] == [f"Cluster {at // 8 + 1}" for at in range(24)]
    assert len({(each["group"], int(each["name"][1:]) % 3) for each in sectors}) == 3
    assert (len(built.marks("track2")), built.account(1), built.said()) == (2 * 24 - 3, (24, 24, {}), [])


def test_with_group_by_each_group_is_clustered_by_itself(draw):
    built = draw("ideograms: {table: m.csv, cluster: true, group_by: 'chrom < \"g2\"'}", m_csv=matrix(9))
    assert (set(names(built)[:2]), len(merges(built))) == ({"g0", "g1"}, 7)


def test_the_leaves_are_in_the_order_with_the_shortest_steps(draw):
    rows = "gene,x\n" + "".join(f"g{at},{at**1.1}\n" for at in (4, 0, 6, 2, 5, 1, 3))
    assert names(draw("ideograms: {table: m.csv, cluster: true}", m_csv=rows))[3] == "g3"


def test_too_many_rows_are_refused_and_top_helps():
    table = pl.DataFrame({"gene": [f"g{at}" for at in range(10_001)], "x": np.arange(10_001.0)})
    with pytest.raises(CircspecError, match="top: 2000"):
        build({"ideograms": {"table": table, "cluster": True}})
    sectors = build({"ideograms": {"table": table, "cluster": True, "top": 5, "order_by": "-x"}}).layout["sectors"]
    assert sorted(each["name"] for each in sectors) == ["g10000", "g9996", "g9997", "g9998", "g9999"]


@pytest.mark.parametrize("seed", range(5))
def test_crossings_are_counted_as_by_trying_every_pair(seed):
    first, second, weights = np.random.default_rng(seed).integers(1, 12, (3, 40)).astype(float)
    links = list(zip(np.minimum(first, second), np.maximum(first, second), weights, strict=True))
    expected = sum(v * w for (a, b, v), (c, d, w) in permutations(links, 2) if a < c < b < d)
    assert weighted_crossings(first, second, weights) == expected


@pytest.mark.parametrize("has_groups", [True, False])
def test_scaffolds_follow_their_reference(draw, has_groups):
    rng = np.random.default_rng(3)
    strands, lines = rng.choice(["+", "-"], 12), []
    for at in rng.permutation(12):
        start = at % 6 * 1000
        lines.append(
            f"s{at}\t1000\t0\t1000\t{strands[at]}\tchr{at // 6}\t6000\t{start}\t{start + 1000}\t990\t1000\t60\n"
        )
    sizes = {"r_sizes": "chr0\t6000\nchr1\t6000\n", "s_sizes": "".join(f"{line.split()[0]}\t1000\n" for line in lines)}
    source = (
        "groups: [{name: R, karyotype: r.sizes}, {name: S, karyotype: s.sizes}]"
        if has_groups
        else "karyotype: [r.sizes, s.sizes]"
    )
    built = draw(
        f"ideograms: {{{source}, untangle: true}}\nlinks: [{{data: a.paf, ribbon: true}}]",
        a_paf="".join(lines),
        **sizes,
    )
    assert names(built) == ["chr0", "chr1", *(f"s{at}" for at in reversed(range(12)))]
    assert [each["reverse"] for each in built.layout["sectors"]] == [False, False, *(strands[::-1] == "+")]
    assert len(built.batches("ideograms", Glyphs)[0]) == (strands == "+").sum()
    assert built.texts("legend") == ["Reversed"]


def test_a_ring_of_flows_is_laid_out_with_no_crossing(draw):
    ring = np.random.default_rng(2).permutation(12)
    flows = sorted(f"n{a},n{b},{1 + a % 3}\n" for a, b in zip(ring, np.roll(ring, 1), strict=True))
    built = draw(
        "ideograms: {untangle: true}\nlinks: [{type: chord, data: f.csv}]", f_csv="from,to,value\n" + "".join(flows)
    )
    place = {name: at for at, name in enumerate(names(built))}
    assert {abs(place[line.split(",")[0]] - place[line.split(",")[1]]) for line in flows} == {1, 11}


def test_an_order_that_cannot_be_bettered_is_kept(draw):
    flows = "from,to\n" + "".join(f"{a},{b}\n" for a, b in combinations("abcde", 2))
    assert names(draw("ideograms: {untangle: true}\nlinks: [{data: f.csv}]", f_csv=flows)) == list("abcde")


def test_in_a_scaffold_that_is_turned_only_the_odd_alignment_twists(draw):
    sectors = "[{name: ref, length: 1000}, {name: scaffold, length: 1000}]"
    rows = "ref 0 400 scaffold 1000 600\nref 400 500 scaffold 500 600\nref 500 1000 scaffold 500 0\n"
    built = draw(
        f"ideograms: {{sectors: {sectors}, untangle: true}}\nlinks: [{{data: a.txt, ribbon: true}}]", a_txt=rows
    )
    ribbons = built.links().numbers
    assert (ribbons[:, 12] > ribbons[:, 13]).tolist() == [False, True, False]
