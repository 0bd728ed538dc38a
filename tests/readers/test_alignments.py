"""PSL, PAF, chain, MAF, BLAST, show-coords and MCScanX. The alignments are made up."""

import pytest

from circspec.diagnostics import Log
from tests.readers.trial import accounted, fault_of, intervals, lengths, links, saved, tabbed, table_of

# Bases 100 to 150 of t, which has 1000, against the reverse of 20 to 70 of q, which has 200, at 90%.
ONE_ALIGNMENT = {
    "psl": "psLayout version 3\n\nmatch\tmis-\n \tmatch\n------\n"
    + tabbed("45 5 0 0 0 0 0 0 - q 200 20 70 t 1000 100 150 1 50, 130, 100,"),
    "psl with bin": tabbed("585 45 5 0 0 0 0 0 0 +- q 200 20 70 t 1000 100 150 1 50, 20, 850,"),
    "paf": tabbed("q 200 20 70 - t 1000 100 150 45 50 60 NM:i:5 dv:f:0.5"),
    "mashmap": tabbed("q 200 20 70 - t 1000 100 150 15 50 60 id:f:0.9 kc:f:1"),
    "delta": "/a/t.fa /a/q.fa\nNUCMER\n>t q 1000 200\n101 150 70 21 5 5 0\n0\n",
    "chain": "chain 7 t 1000 + 100 150 q 200 - 130 180 1\n50\n\n",
    "chain on minus": "#a\nchain 7 t 1000 - 850 900 q 200 + 20 70\n10 5 5\n35\n",
    "maf": f"a score=1\ns t 100 50 + 1000 {'A' * 50}\ns q 130 50 - 200 {'a' * 45}CCCCC\n",
    "blast6": tabbed("q t 90.0 50 5 0 21 70 150 101 1e-9 80.5"),
    "blast10": "q,t,90.0,50,5,0,70,21,101,150,1e-9,80.5\n",
    "blast6 with header": tabbed("sseqid sstart send qseqid qstart qend pident\nt 150 101 q 21 70 90"),
    "mmseqs2": tabbed("q t 0.900 50 5 0 70 21 101 150 1.0E-09 80"),
    "blast7": "# BLASTN 2.16.0+\n# 0 hits found\n"
    "# Fields: subject id, s. start, s. end, query acc.ver, q. start, q. end, "
    "% identity, subject title\nt\t150\t101\tq\t21\t70\t90\ta, b\n# BLAST processed 2 queries\n",
    "diamond": "# DIAMOND v2\n# Fields: Query ID, Subject ID, Percentage of identical matches, "
    "Start of alignment in query, "
    "End of alignment in query, Start of alignment in subject, End of alignment in subject\n"
    + tabbed("q t 90 70 21 101 150"),
    "show-coords": "/a/t.fa /a/q.fa\nNUCMER\n\n [S1] [E1] | [S2] [E2] | [LEN 1] [LEN 2] | [% IDY] | [TAGS]\n=====\n"
    "  101  150  |  70  21  |  50  50  |  90.00  | t\tq\n",
    "show-coords -THlcdo": tabbed("101 150 70 21 50 50 90.00 1000 200 5.00 25.00 1 -1 t q [CONTAINS]"),
    "show-coords -THc": tabbed("101 150 70 21 50 50 90.00 5.00 25.00 t q"),
    "promer -THl": tabbed("150 101 21 70 50 50 90.00 95.00 0.00 1000 200 -2 3 t q"),
    "show-coords -B": "q\tJan 1 2000\t200\tNUCMER\tt.fa\t"
    + tabbed("t 70 21 101 150 90.0 90.0 50 0 0 NULL 0 Minus 1000 0 0"),
}


@pytest.mark.parametrize("kind", ONE_ALIGNMENT)
def test_one_alignment_in_every_format(tmp_path, kind):
    path = saved(tmp_path, ONE_ALIGNMENT[kind])
    table = table_of(path, "links")
    assert links(table) == [("t", 100, 150, "q", 20, 70, True)]
    assert intervals(table_of(path, "intervals"), "strand") == [("t", 100, 150, "+" if kind == "maf" else "-")]
    if "chain" not in kind:
        assert table.rows["identity"].to_list() == [pytest.approx(90)]
    if "1000" in ONE_ALIGNMENT[kind]:
        assert lengths(table) == lengths(table_of(path, "sectors")) == [("t", 1000), ("q", 200)]
    else:
        assert fault_of(path, "sectors").code == "no_lengths"


@pytest.mark.parametrize("kind", ["psl with bin", "paf", "show-coords -THc", "blast6"])
@pytest.mark.parametrize("mark", ["\t", ",", ";"])
def test_a_table_saved_again_by_a_spreadsheet(tmp_path, kind, mark):
    cells = ONE_ALIGNMENT[kind].split()
    row = mark.join(f'"{cell}"' for cell in cells) + mark + "\r\n"
    path = saved(tmp_path, "My hits" + mark * len(cells) + "\r\n" + row * 3)
    assert links(table_of(path, "links")) == [("t", 100, 150, "q", 20, 70, True)] * 3


@pytest.mark.parametrize("kind", ["psl", "paf", "chain", "blast6", "blast7", "show-coords"])
def test_a_faulty_line_is_an_error_there(tmp_path, kind):
    text = ONE_ALIGNMENT[kind]
    last = [line for line in text.split("\n") if "150" in line][-1]
    fault = fault_of(saved(tmp_path, text + last.replace("150", "1x0") + "\n"), format=kind)
    assert (fault.place.line, "1x0" in fault.message) == (text.count("\n") + 1, True)


@pytest.mark.parametrize("options", [{"one_based": True}, {"sheet": 1}, {"columns": {"value": "absent"}}])
@pytest.mark.parametrize("kind", ["psl", "blast6"])
def test_a_key_that_cannot_apply_is_refused(tmp_path, kind, options):
    assert fault_of(saved(tmp_path, ONE_ALIGNMENT[kind]), **options).code in ("bad_option", "unknown_column")


def test_the_worked_example_of_the_psl_reference(tmp_path):
    """A 61-mer whose minus strand aligns from 4 to 56 in two blocks, which qStarts counts from the other end."""
    text = tabbed("""38 0 0 0 1 14 1 14 - q 61 4 56 chr21 48129895 10000005 10000057 2 20,18, 5,39, 10000005,10000039,
        19 0 0 0 1 20 1 20 + q 61 22 61 chr21 48129895 20000022 20000061 2 14,5, 22,56, 20000022,20000056,""")
    table = table_of(saved(tmp_path, text), "links")
    assert [link[3:] for link in links(table)] == [("q", 4, 56, True), ("q", 22, 61, False)]
    assert table.rows.select("_block_starts", "_block_ends").row(0) == ([10000005, 10000039], [10000025, 10000057])


def test_the_wrapped_translated_track_of_the_psl_reference(shared, tmp_path):
    page = (shared / "reference/ucsc-formats.txt").read_text(encoding="utf-8")
    example = page[page.index("browser position chr22:13073000") :].partition("Click here")[0]
    table = table_of(saved(tmp_path, example), "intervals")
    assert table.rows.height == 3
    assert intervals(table, "strand", "_block_starts", "_block_ends")[0] == (
        "chr22",
        13073589,
        13073753,
        "-",
        [13073589, 13073705],
        [13073609, 13073753],
    )


def test_a_protein_query_has_blocks_of_three_bases_a_residue(tmp_path):
    text = tabbed("15 0 0 0 0 0 1 55 +- p 20 0 15 t 1000 100 200 2 10,5, 0,10, 800,885,")
    assert intervals(table_of(saved(tmp_path, text)), "_block_starts", "_block_ends") == [
        ("t", 100, 200, [100, 170], [115, 200])
    ]


def test_psl_bed_and_chain_of_one_alignment_agree(shared):
    psl, bed, chain = (
        shared / f"data/{folder}/psl_34_001.{folder[:3] if folder == 'bed12' else folder}"
        for folder in ("psl", "bed12", "chain")
    )
    assert links(table_of(psl, "links")) == links(table_of(chain, "links"))
    drawn = [
        intervals(table_of(path, "intervals"), "strand", "_block_starts", "_block_ends") for path in (psl, bed, chain)
    ]
    assert drawn[0] == drawn[1] == drawn[2]


def test_a_chain_cut_short_is_an_error(tmp_path):
    assert "truncated" in fault_of(saved(tmp_path, "chain 7 t 1000 + 100 150 q 200 + 20 70 1\n10 5 5\n")).hint


def test_paf_counts_queries_that_did_not_align(tmp_path):
    table = table_of(saved(tmp_path, ONE_ALIGNMENT["paf"] + tabbed("u 90 0 0 * * 0 0 0 0 0 0 rl:i:0")), "links")
    assert (table.skipped, table.rows["NM"].to_list()) == ({"unaligned": 1}, [5])


def test_two_genomes_with_one_name_are_kept_apart(tmp_path):
    path, log = saved(tmp_path, tabbed("chr1 200 20 70 + chr1 1000 100 150 45 50 60")), Log()
    assert [(each.end, each.group) for each in table_of(path, "links").sequences] == [(1000, "target"), (200, "query")]
    assert lengths(table_of(path, "sectors", log)) == [("chr1", 1000)]
    assert [each.code for each in log.diagnostics] == ["two_genomes"]


def test_maf_blocks_and_their_pairs(tmp_path):
    text = """##maf version=1
        a score=5 pass=2
        s hs.chr1 10 4 + 100 AC-GT
        s mm.chr2 0 5 - 50 ACTGA
        i mm.chr2 N 0 C 0
        s NC_000001.1 5 2 + 60 A---T
        e rn.chr3 1 9 + 70 I

        a
        s hs.chr1 20 2 - 100 AC"""
    path = saved(tmp_path, text)
    blocks, pairs = table_of(path, "intervals"), table_of(path, "links")
    assert intervals(blocks, "score", "pass", "depth") == [
        ("hs.chr1", 10, 14, 5, 2, 3),
        ("hs.chr1", 78, 80, None, None, 1),
    ]
    assert pairs.rows.select("chrom2", "start2", "end2", "species2", "identity").rows() == [
        ("mm.chr2", 45, 50, "mm", 75),
        ("NC_000001.1", 5, 7, None, 100),
    ]
    assert (pairs.skipped, accounted(pairs)) == ({"aligned_to_nothing": 1}, 3)
    # A mouse end must never land on the human chr2.
    assert [each.aliases for each in pairs.sequences] == [("hs/chr1",), ("mm/chr2",), ()]
    assert blocks.sequences[0].aliases == ("hs/chr1", "chr1")


def test_blast_columns_in_another_order_are_never_guessed(tmp_path):
    path = saved(tmp_path, tabbed("q t 90.0 50 21 70 150 101 200 1000 1e-9 80.5"))
    assert "-outfmt" in fault_of(path, "links").hint
    columns = {"chrom": 2, "start": 7, "end": 8, "chrom2": 1, "start2": 5, "end2": 6}
    assert links(table_of(path, "links", format="blast6", columns=columns)) == [("t", 100, 150, "q", 20, 70, True)]


def test_brief_coords_warn_that_direction_is_lost(tmp_path):
    log = Log()
    table_of(saved(tmp_path, tabbed("101 150 21 70 50 50 t q")), "links", log)
    assert [each.code for each in log.diagnostics] == ["no_direction"]


GENES = tabbed("c1 a1 11 20\nc1 a2 31 40\nc2 b1 101 200\nc2 b2 301 400")
BLOCKS = """# MATCH_SCORE: 50
## Alignment 0: score=99.0 e_value=1e-9 N=2 c1&c2 minus
  0-  0:\ta1\tb2\t  0
  0-  1:\ta2\tb1\t1e-5
"""


@pytest.mark.parametrize("table_name", ["x.gff", "other.gff"])
def test_collinear_blocks_find_their_genes(tmp_path, table_name):
    genes = saved(tmp_path, GENES, table_name)
    assert intervals(table_of(genes), "name")[0] == ("c1", 10, 20, "a1")
    assert links(table_of(saved(tmp_path, BLOCKS, "x.collinearity"), "links")) == [("c1", 10, 40, "c2", 100, 400, True)]


def test_collinearity_faults(tmp_path):
    assert "x.gff" in fault_of(saved(tmp_path, BLOCKS, "x.collinearity")).hint
    saved(tmp_path, tabbed("c1 made_up gene 11 20 . + . ID=a1"), "x.gff")
    assert fault_of(tmp_path / "x.collinearity").code == "no_gene_table"
    saved(tmp_path, GENES, "x.gff")
    fault = fault_of(saved(tmp_path, BLOCKS.replace("b1", "b9"), "x.collinearity"))
    assert (fault.place.line, fault.message) == (4, "x.gff has no gene 'b9' on c2")
    assert "2 pairs but has 1" in fault_of(saved(tmp_path, BLOCKS.rpartition("  0-")[0], "x.collinearity")).message
