"""What the two strands of a link mean. The pairs are made up."""

import pytest
from click.testing import CliRunner

from circspec import build
from circspec.cli.read import read_command
from circspec.diagnostics import Log
from tests.readers.trial import fault_of, links, saved, tabbed, table_of

PAIRS = tabbed("c 999 1099 c 49999 50099 del 60 + -\nc 1999 2099 c 69999 70099 inv 60 + +")
SAM = tabbed("""@SQ SN:c LN:100000
    del 97 c 1000 60 100M = 50000 49100 * *
    del 145 c 50000 60 100M = 1000 -49100 * *
    inv 65 c 2000 60 100M = 70000 68100 * *
    inv 129 c 70000 60 100M = 2000 -68100 * *""")
SECTORS = {"sectors": [{"name": "c", "length": 100_000}]}
HEADER = "chrom1 start1 end1 chrom2 start2 end2 id score strand1 strand2"


def read(folder, text, name="data.bedpe", **keys):
    """Whether each link is inverted, its class, and the codes of the notes."""
    log = Log()
    table = table_of(saved(folder, tabbed(text), name), "links", log, **keys)
    classes = table.rows["sv_class"].to_list() if "sv_class" in table.rows.columns else None
    return [link[-1] for link in links(table)], classes, [each.code for each in log.diagnostics]


def svg(data, **keys):
    return build({"ideograms": SECTORS, "links": [{"data": data, "name": "x", "ribbon": True, **keys}]}).svg


@pytest.mark.parametrize("text", [PAIRS, SAM])
def test_only_reads_on_one_strand_are_inverted(tmp_path, text):
    table = table_of(saved(tmp_path, text), "links")
    assert [link[-1] for link in links(table)] == [False, True]
    assert table.rows.select("strand", "strand2", "sv_class").rows() == [("+", "-", "DEL"), ("+", "+", "INV")]


@pytest.mark.parametrize("steps", [[], [{"bundle": 10}], [{"bundle": 10}, {"bundle": 10}]])
def test_reads_twist_like_the_alignments_that_they_imply(tmp_path, steps):
    opposite = tabbed("c 999 1099 c 49999 50099 a 60 + +\nc 1999 2099 c 69999 70099 b 60 + -")
    aligned = {"path": saved(tmp_path, opposite, "aligned"), "strands": "alignments"}
    figures = {svg(data, transform=steps) for data in (saved(tmp_path, PAIRS), saved(tmp_path, SAM, "sam"), aligned)}
    assert len(figures) == 1
    assert svg(aligned, transform=steps, twist="never") not in figures


def test_the_key_confirms_the_guess_or_reverses_it(tmp_path):
    text = PAIRS.replace("del", "r1").replace("inv", "r2")
    assert read(tmp_path, text) == ([False, True], ["DEL", "INV"], ["ambiguous_strands"])
    assert read(tmp_path, text, strands="reads") == ([False, True], ["DEL", "INV"], [])
    assert read(tmp_path, text, strands="alignments") == ([True, False], ["INV", "DEL"], [])
    explained = CliRunner().invoke(read_command, [str(tmp_path / "data.bedpe"), "--strands", "reads", "--explain"])
    assert "`strands` sets it" in explained.output


@pytest.mark.parametrize(
    ("text", "inverted", "classes", "codes"),
    [
        ("c 1 2 c 50 51 a 0 - +\nc 90 91 c 5 6 b 0 - +", [False, False], ["DUP", "DEL"], ["guessed_strands"]),
        ("c 1 2 c 2 3 a 0 + -\nc 1 2 d 5 6 b 0 - -", [False, True], ["INS", "TRA"], ["guessed_strands"]),
        ("c 0 9000 d 0 9010 a 0 + -", [True], ["TRA"], ["guessed_strands"]),
        ("c 1 2 d 5 6 AB1--CD2 0 + +", [False], ["TRA"], ["guessed_strands"]),
        ("c 1 2 c 50 51 a 0 . .\nc 1 2 d 5 6 b 0 . .", [False, False], [None, "TRA"], []),
        ("c 1 2 c 50 51 INV\nc 1 2 c 5 6 DUP", [True, False], ["INV", "DUP"], []),
        ("c 1 2 c 50 51 MantaDEL:7:0 0 + +", [False], ["DEL"], ["guessed_strands"]),
        ("c 1 90 c 500 590 1 0 + - TYPE:DELETION", [False], ["DEL"], []),
        ("c 1 9 c 50 59 1 0 + - DEL\nc 1 9 c 50 59 2 0 + + BND", [False, True], ["DEL", "INV"], []),
        (
            f"{HEADER} svclass\nc 1 2 c 8 9 a 0 + + deletion\nc 1 2 c 8 9 b 0 + - inversion",
            [False, True],
            ["DEL", "INV"],
            [],
        ),
        (f"{HEADER} pe_support\nc 1 2 c 8 9 a 0 - - 5", [True], ["INV"], []),
        (f"{HEADER} identity\nc 1 200 d 8 208 a 0 + - 99", [True], ["TRA"], []),
        (f"{HEADER} sv_class\nc 1 2 c 8 9 a 0 + - deletion", [False], ["deletion"], []),
    ],
)
def test_the_evidence_for_what_strands_mean(tmp_path, text, inverted, classes, codes):
    assert read(tmp_path, text) == (inverted, classes, codes)


def test_a_type_overrules_strands_that_never_change(tmp_path):
    text = "c 1 2 c 50 51 a 0 + - DEL\n" * 4 + "c 1 2 c 50 51 b 0 + - INV"
    assert read(tmp_path, text)[0] == [False] * 4 + [True]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("chr1 pos1 strand1 chr2 pos2 strand2\nc 5 + c 90 -", ([False], ["DEL"], ["guessed_strands"])),
        ("chr1 pos1 strand1 chr2 pos2 strand2 svtype\nc 5 + c 90 + INV", ([True], ["INV"], [])),
        (f"{HEADER}\nc 0 300 d 0 300 a 1 + -", ([True], None, [])),
        (f"{HEADER} type\nc 0 3000 d 0 3000 a 1 + - DUP", ([True], None, [])),
        (f"{HEADER} type\nc 0 300 c 900 600 a 1 + + INV", ([True], None, [])),
    ],
)
def test_a_plain_table_has_alignments_unless_it_seems_to_have_variants(tmp_path, text, expected):
    assert read(tmp_path, text, "data.tsv") == expected


@pytest.mark.parametrize("text", [SAM, "c\t1\t2\tc\t5\t6\n", "chrom\tstart\tend\nc\t1\t2\n"])
def test_the_key_is_refused_where_it_means_nothing(tmp_path, text):
    assert fault_of(saved(tmp_path, text), strands="reads").code == "bad_option"


def test_a_fusion_is_inverted_if_its_transcript_changes_strand(tmp_path):
    text = """#gene1 gene2 strand1(gene/fusion) strand2(gene/fusion) breakpoint1 breakpoint2 type
        a b +/+ +/+ c:10 c:90 deletion/read-through
        a b +/+ -/- c:10 c:90 inversion
        a b -/- ./. c:10 c:90 duplication
        a b +/. +/. c:10 c:90 inversion/3'-3'"""
    assert read(tmp_path, text, "a.tsv") == ([False, True, False, True], ["DEL", "INV", "DUP", "INV"], [])
