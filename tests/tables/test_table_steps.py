"""Steps that join and reshape tables, find sites, and slide windows. The data is made up, or from `shared`."""

import numpy as np
import pytest
from Bio.Restriction import RestrictionBatch
from Bio.Seq import Seq

from circspec import CircspecError
from circspec.data.transforms.sequences import motif
from circspec.data.transforms.sequences.motif import COMMON

GENES = "chrom,start,end,gene\ncA,0,10,Abc\ncA,20,30,Def\ncB,0,10,Ghi\ncB,50,60,\n"
TERMS = 'term,p,genes\ngrowth,0.01,"A, B, C"\ndeath,0.2,"C, D"\nrepair,0.03,A\nnone,0.04,\n'


def rows(built, *columns, layer=0):
    return built.build.compiled.circles[0].circle.layers[layer].data.rows.select(columns).rows()


def tile(steps, data="g.csv", more=""):
    return f"tracks: [{{type: tile, data: {data}, transform: [{steps}], {more}}}]"


def test_a_join_adds_columns_and_counts_the_rows_with_no_match(draw):
    built = draw.plain(tile("{join: x.tsv, by: {gene: ID}}"), g_csv=GENES, x_tsv="ID\tfc\nAbc\t1.5\nDEF\t-2\nZzz\t3\n")
    assert rows(built, "gene", "fc") == [("Abc", 1.5), ("Def", -2), ("Ghi", None), (None, None)]
    assert (built.account(), built.report["layers"][0]["unmatched"]) == ((4, 4, {}), 2)
    assert [each.code for each in built.said("note")] == ["loose_match", "no_match"]
    assert [each["path"][-5:] for each in built.report["layers"][0]["sources"]] == ["g.csv", "x.tsv"]


def test_repeated_keys_multiply_rows_but_not_the_account(draw):
    built = draw.plain(
        tile("{join: x.csv}", more="filter: go != 'a'"), g_csv=GENES, x_csv="gene,go\nAbc,a\nAbc,b\nDef,a\n"
    )
    assert (rows(built, "gene", "go")[0], built.account()) == (("Abc", "b"), (4, 3, {"filter": 1}))
    assert [each.code for each in built.said()] == ["repeated_key"]


def test_a_join_never_replaces_a_column_or_a_position(draw):
    other = "gene,start,chrom2\nAbc,999,x\n"
    assert rows(draw.plain(tile("{join: x.csv, by: gene}"), g_csv=GENES, x_csv=other), "start", "joined_start")[0] == (
        0,
        999,
    )


def test_a_join_may_give_the_positions(draw):
    built = draw.plain(tile("{join: g.csv, by: gene}", "x.csv"), g_csv=GENES, x_csv="gene,fc\nGhi,2\nNope,1\n")
    assert (rows(built, "chrom", "end", "fc"), built.account()[:2]) == ([("cB", 10, 2)], (2, 1))


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ("{join: x.csv, by: gene}", "no row has a match"),
        ("{join: x.csv, by: name}", "x.csv has no column 'name'"),
        ("{join: t.csv}", "share no column"),
        ("{join: absent.csv}", "cannot find"),
        ("{split: genez}", "no column 'genez'"),
        ("{aggregate: {n: count()}, by: 'end > 0'}", "add 'chrom' to 'by'"),
        ("{aggregate: {s: start}}", "differs within a group"),
        ("{zscore: true}", "several series"),
        ("{locate: gene}", "no built-in genes"),
        ("{bin: 10}, {locate: gene}", "must come before"),
        ("{bin: 10, window: 25}", "try 'window: 20'"),
    ],
)
def test_a_wrong_step_says_what_to_fix(draw, step, words):
    spec = "ideograms: {sectors: [{name: cA, length: 99}, {name: cB, length: 99}]}\n" + tile(step)
    fault = draw.fault(spec, g_csv=GENES, x_csv="gene,fc\nX,1\n", t_csv=TERMS)
    assert words in f"{fault.message} {fault.hint}"


def test_a_join_that_would_explode_is_refused(draw):
    many = "key,n\n" + "".join(f"k,{at}\n" for at in range(4000))
    spec = "ideograms: {genome: hg38}\n" + tile("{join: x.csv, by: key}")
    assert "limit" in draw.fault(spec, g_csv="chrom,start,key\n" + "chr1,5,k\n" * 4000, x_csv=many).message


def test_a_chord_diagram_follows_top_and_split(draw):
    layer = "type: chord, data: {path: t.csv, columns: {from: term, to: genes}}"
    built = draw(f"links: [{{{layer}, transform: [{{top: 3, by: p, keep: lowest}}, {{split: genes}}]}}]", t_csv=TERMS)
    sizes = {each["name"]: each["end"] for each in built.layout["sectors"]}
    assert sizes == {"growth": 3, "repair": 1, "A": 2, "B": 1, "C": 1}
    assert built.account() == (4, 2, {"top": 1, "empty_list": 1})


def test_the_sectors_of_a_matrix_follow_its_top_flows(draw):
    built = draw("links: [{type: chord, data: m.tsv, transform: [{top: 1}]}]", m_tsv="\tx\ty\na\t1\t5\nb\t2\t3\n")
    assert [(each["name"], each["end"]) for each in built.layout["sectors"]] == [("a", 5), ("y", 5)]


@pytest.mark.parametrize("cell", ["A;B", "A/B", "A | B", "A B", "A,B,"])
def test_the_separator_of_a_list_is_found(draw, cell):
    built = draw.plain(tile("{split: gene}"), g_csv=f'chrom,start,end,gene\ncA,0,9,"{cell}"\n')
    assert (rows(built, "gene"), built.account()) == ([("A",), ("B",)], (1, 1, {}))


def test_groups_of_a_plain_table_become_sectors(draw):
    steps = "[{split: genes}, {join: x.csv, by: {genes: id}}, {aggregate: {n: count(), change: mean(fc)}, by: term}]"
    built = draw(
        f"tracks: [{{type: histogram, data: t.csv, value: n, transform: {steps}}}]",
        t_csv=TERMS,
        x_csv="id,fc\nA,1\nB,3\nD,5\n",
    )
    assert rows(built, "chrom", "value", "change", "p") == [
        ("growth", 3, 2, 0.01),
        ("death", 2, 5, 0.2),
        ("repair", 1, 1, 0.03),
    ]
    assert built.account() == (4, 3, {"empty_list": 1})


def test_a_group_of_placed_rows_spans_them(draw):
    built = draw.plain(tile("{aggregate: {n: count(gene)}}"), g_csv=GENES)
    assert (rows(built, "chrom", "start", "end", "value"), built.account()) == (
        [("cA", 0, 30, 2), ("cB", 0, 60, 1)],
        (4, 4, {}),
    )


def test_z_scores_are_those_of_scale(draw):
    spec = "ideograms: {table: m.csv}\ntracks: [{type: heatmap, transform: [{zscore: true}]}]"
    built = draw(spec, m_csv="gene,a,b,c\nx,1,2,3\ny,5,5,5\nz,2,NA,4\n")
    assert [own for (own,) in rows(built, "value")] == pytest.approx([-1, 0, 1, 0, 0, 0, -(0.5**0.5), None, 0.5**0.5])
    assert "z-score" in built.texts("legend")


@pytest.mark.parametrize(("genome", "start"), [("hg38", 7661778), ("hg19", 7565096)])
def test_a_human_gene_needs_no_file(draw, genome, start):
    built = draw(
        f"ideograms: {{genome: {genome}}}\n" + tile("{locate: gene}"),
        g_csv="gene,n\nTP53,1\ntp53,2\nENSG00000141510.5,3\nAL121578.3,4\n",
    )
    assert set(rows(built, "chrom", "start")) == {("chr17", start)}
    assert (built.account(), built.said()[0].place.line) == ((4, 3, {"unknown_gene": 1}), 5)


@pytest.mark.parametrize(("data", "step"), [("a,b\nBCR,ABL1\n", "[a, b]"), ("fusion,n\nBCR--ABL1,1\n", "fusion")])
def test_a_fusion_is_placed_by_its_genes(draw, data, step):
    built = draw(f"ideograms: {{genome: hg38}}\nlinks: [{{data: f.csv, transform: [{{locate: {step}}}]}}]", f_csv=data)
    assert rows(built, "chrom", "chrom2", "name") == [("chr22", "chr9", "BCR::ABL1")]


def test_anchors_are_placed_by_the_files_that_the_step_names(draw):
    spec = "links: [{data: x.anchors, transform: [{locate: [gene1, gene2], in: [p.bed, q.gff3]}]}]"
    gff = "##gff-version 3\ncB\t.\tgene\t11\t90\t.\t-\t.\tID=q1\ncB\t.\texon\t11\t20\t.\t-\t.\tID=e;Parent=q1\n"
    built = draw.plain(spec, x_anchors="###\np1\tq1\t50\n", p_bed="cA\t5\t9\tp1\t0\t+\n", q_gff3=gff)
    assert rows(built, "chrom", "start", "end", "chrom2", "start2", "end2") == [("cA", 5, 9, "cB", 10, 90)]
    assert built.figure.diagnostics == ()


def random_bases(length, seed=0):
    return "".join(np.random.default_rng(seed).choice(list("ACGT"), length))


@pytest.mark.parametrize("circular", [True, False])
def test_enzymes_cut_where_biopython_says(draw, circular):
    bases = "TTC" + random_bases(30_000) + "GAA"
    spec = f"ideograms: {{karyotype: a.fa, circular: {circular}}}\n" + tile("{motif: common}", "a.fa")
    found = sorted((name, cut + 1) for name, cut in rows(draw(spec, a_fa=f">p\n{bases}\n"), "name", "cut") if cut)
    theirs = RestrictionBatch(COMMON.split()).search(Seq(bases), linear=not circular)
    assert found == sorted((str(enzyme), cut) for enzyme, cuts in theirs.items() for cut in cuts)
    assert (("EcoRI", len(bases) - 1) in found) == circular


def test_patterns_match_both_strands_and_max_count_keeps_the_rare(draw):
    spec = "ideograms: {karyotype: a.fa}\n" + tile("{motif: [GGRTT, ecori, AAA], max_count: 2}", "a.fa")
    built = draw(spec, a_fa=">p\nggattCNaaccCgaattcAAAAAGGNTT\n>q\nCCCCCC\n")
    assert rows(built, "name", "start", "strand") == [("GGRTT", 0, "+"), ("GGRTT", 7, "-"), ("EcoRI", 12, None)]
    assert built.account() == (2, 1, {"no_site": 1})
    assert "did you mean 'EcoRII'" in draw.fault(spec.replace("ecori", "EcoRII2")).hint


@pytest.mark.parametrize("turn", [0, 10_000, 21_000])
def test_the_regions_of_a_plastome_are_found_wherever_it_starts(draw, turn):
    repeat = random_bases(4000, 1)
    other = str(Seq(repeat[:1500] + "A" + repeat[1500:]).reverse_complement())
    bases = "A" + random_bases(19_998, 2) + "A" + repeat + "C" + random_bases(2998, 3) + "C" + other
    spec = "ideograms: {karyotype: a.fa, circular: true}\n" + tile("{plastome_regions: true}", "a.fa")
    found = rows(draw(spec, a_fa=f">p\n{bases[turn:]}{bases[:turn]}\n"), "name", "start", "end")
    assert [(name, (start + turn) % len(bases), end - start) for name, start, end in found] == [
        ("LSC", 0, 20_000),
        ("IRb", 20_000, 4000),
        ("SSC", 24_000, 3000),
        ("IRa", 27_000, 4001),
    ]


def test_a_plastome_with_no_repeat_gets_a_warning(draw):
    built = draw(
        "ideograms: {karyotype: a.fa}\n" + tile("{plastome_regions: true}", "a.fa"), a_fa=f">p\n{random_bases(9000)}\n"
    )
    assert [each.code for each in built.said()] == ["no_inverted_repeat"]


def test_the_regions_of_arabidopsis_have_their_published_sizes(draw, shared):
    path = shared / "data/genbank/NC_000932.gb"
    built = draw(f"ideograms: {{karyotype: {path}}}\n" + tile("{plastome_regions: true}", path))
    assert [end - start for start, end in rows(built, "start", "end")] == [84_170, 26_264, 17_780, 26_264]


@pytest.mark.parametrize("circular", [True, False])
@pytest.mark.parametrize("window", [30, 40])
@pytest.mark.parametrize("op", ["count", "mean", "max", "median"])
def test_a_window_is_centred_on_its_bin(draw, op, window, circular):
    rng = np.random.default_rng(4)
    at, values = rng.permutation(200)[:90] + 0.5, rng.normal(size=90).round(3)
    text = "chrom,start,end,value\n" + "".join(f"p,{x},{x},{value}\n" for x, value in zip(at, values, strict=True))
    spec = f"ideograms: {{sectors: [{{name: p, length: 200, circular: {circular}}}]}}\n"
    built = draw(spec + tile(f"{{bin: 10, window: {window}, op: {op}}}"), g_csv=text)
    apart = np.abs(at - np.arange(5, 200, 10)[:, None])
    inside = (np.minimum(apart, 200 - apart) if circular else apart) < window / 2
    expected = [(len if op == "count" else getattr(np, op))(values[own]) for own in inside]
    assert [value for (value,) in rows(built, "value")] == pytest.approx(expected)
    assert built.account() == (90, 90, {})


def test_a_short_last_bin_is_not_the_highest_peak(draw):
    text = "".join(f"p\t{at}\t{at + 30}\n" for at in range(0, 1000, 100)) + "p\t1000\t1002\n"
    spec = "ideograms: {sectors: [{name: p, length: 1002}]}\n"
    plain, sliding = (
        draw(spec + tile(f"{{coverage: 100, {keys}}}", "a.bed"), a_bed=text) for keys in ("", "window: 300")
    )
    assert rows(plain, "value")[-1][0] == pytest.approx(0.314)
    assert [each.code for each in plain.said("note")] == ["short_bin"]
    assert max(rows(sliding, "value"))[0] < 0.32


def test_wide_rows_reach_the_limit_sooner(draw):
    names, cells = "\t".join(f"v{at}" for at in range(996)), "\t1" * 996
    table = f"chrom\tstart\tend\tk\t{names}\n" + f"a\t1\t9\t{'x;' * 60_000}{cells}\n" * 2
    spec = "ideograms: {sectors: [{name: a, length: 99}]}\ntracks: [{type: tile, data: a.tsv, transform: [{split: k}]}]"
    with pytest.raises(CircspecError, match=r"120,002 rows, but the limit with 1,00\d columns"):
        draw(spec, a_tsv=table)


def test_a_long_search_for_patterns_is_refused(draw, monkeypatch):
    monkeypatch.setattr(motif, "MAX_SEARCHED", 250)
    spec = "ideograms: {karyotype: a.fa}\ntracks: [{type: tile, data: a.fa, transform: [{motif: [ACG, CGT, GTA]}]}]"
    with pytest.raises(CircspecError, match="3 patterns, but the limit for 100 bases is 2"):
        draw(spec, a_fa=">a\n" + "ACGT" * 25)


def test_the_cells_of_a_wide_matrix_keep_only_the_columns_that_are_used(draw):
    table = (
        "id," + ",".join(f"s{at}x" for at in range(80)) + "\n" + "".join(f"g{at}{f',{at}' * 80}\n" for at in range(3))
    )
    built = draw("ideograms: {table: m.csv}\ntracks: [{type: heatmap, filter: s7x > 0}]", m_csv=table)
    rows = built.build.compiled.circles[0].circle.layers[0].data.rows
    assert (rows.height, [name for name in rows.columns if name.endswith("x")]) == (160, ["s7x"])


def test_compute_gives_a_table_the_sequences_that_it_lacks(draw):
    built = draw.plain(
        """
        links:
          - data: {path: a.csv, columns: {start: onX, start2: onY}}
            transform: [{compute: {chrom: '"cA"', chrom2: '"cB"'}}]
        """,
        a_csv="onX,onY\n10,20\n30,40\n",
    )
    assert len(built.links()) == 2


def test_the_legend_tells_missing_values_from_unlisted_ones(draw):
    def key(cells):
        rows = "".join(f"cA,{at},{at + 1},{cell}\n" for at, cell in enumerate(cells))
        track = "tracks: [{type: tile, data: a.csv, color: {field: kind, range: {x: red}}}]"
        return draw(track, a_csv="chrom,start,end,kind\n" + rows).texts("legend")[-1]

    assert [key(["x", "y"]), key(["x", ""]), key(["x", "y", ""])] == ["Other", "NA", "Other or NA"]
