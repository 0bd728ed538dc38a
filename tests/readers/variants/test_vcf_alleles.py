"""Every ALT of a VCF record, and the classes that are derived from it. The variants are made up."""

import pytest

from circspec import build
from circspec.diagnostics import Log
from tests.readers.trial import accounted, intervals, saved, tabbed, table_of

LONG = "A" + "CAGT" * 75
SEVERAL = (
    f"1 1000 multi {LONG} T{LONG[1:]},A . . .",
    "1 4000 two A <DEL>,<DUP> . . SVLEN=100,9000",
    "1 5000 nr A <NON_REF>,T . . .",
    "1 8000 sym2 A T,<DEL> . . SVLEN=.,3000",
)


def vcf(folder, *records, version="4.5", samples="", name="data"):
    head = f"##fileformat=VCFv{version}\n##contig=<ID=1,length=99000>\n##contig=<ID=2,length=99000>"
    columns = f"#CHROM POS ID REF ALT QUAL FILTER INFO {samples and 'FORMAT'} {samples}"
    return saved(folder, tabbed("\n".join([head, columns, *records])), name)


@pytest.mark.parametrize("shape", ["records", "intervals"])
def test_a_record_spans_all_its_alleles(tmp_path, shape):
    assert intervals(table_of(vcf(tmp_path, *SEVERAL), shape), "type", "substitution", "sv_class") == [
        ("1", 999, 1300, "DEL", None, "DEL"),
        ("1", 3999, 13000, "DUP", None, "DUP"),
        ("1", 4999, 5000, "SNV", "T>A", None),
        ("1", 7999, 11000, "DEL", None, "DEL"),
    ]


def test_each_structural_allele_is_a_link(tmp_path):
    table = table_of(vcf(tmp_path, *SEVERAL), "links")
    assert table.rows.select("name", "end2", "sv_class").rows() == [
        ("multi", 1300, "DEL"),
        ("two", 4100, "DEL"),
        ("two", 13000, "DUP"),
        ("sym2", 11000, "DEL"),
    ]
    assert (accounted(table), table.skipped) == (4, {"small_variant": 1})


def test_a_record_counts_as_drawn_while_any_of_its_links_is(tmp_path):
    files = [vcf(tmp_path, *SEVERAL), vcf(tmp_path, SEVERAL[0], SEVERAL[3], name="single")]
    (layer,) = build({"links": [{"data": files, "filter": 'sv_class == "DUP"'}]}).report["layers"]
    assert (layer["read"], layer["drawn"], layer["dropped"]) == (6, 1, {"small_variant": 1, "filter": 4})


def test_a_breakend_with_two_mates_gives_each_junction_once(tmp_path):
    path = vcf(
        tmp_path,
        "1 100 a N N[2:505[,N]1:900] . . MATEID=b,c",
        "1 900 c N N]1:101] . . MATEID=a",
        "2 500 b N ]1:100]N . . MATEID=a",
    )
    table = table_of(path, "links")
    assert table.rows.select("chrom2", "end2", "sv_class").rows() == [("2", 505, "TRA"), ("1", 900, "INV")]
    assert accounted(table) == accounted(table_of(path, "intervals")) == 3


def test_a_deletion_leaves_out_the_bases_that_pad_it_for_another_allele(tmp_path):
    path = vcf(tmp_path, f"1 100 . GG{'A' * 60}TTTT GGTTTT,G . . SVTYPE=DEL;END=165")
    assert table_of(path, "links").rows.select("end", "end2").rows() == [(101, 161), (100, 165)]


@pytest.mark.parametrize(
    ("ref", "alt", "kind", "change"),
    [
        ("CAT", "TAT", "SNV", "C>T"),
        ("acg", "aca", "SNV", "C>T"),
        ("g", "t", "SNV", "C>A"),
        ("N", "T", "SNV", None),
        ("CC", "TT", "MNV", None),
        ("A", "*", "OVERLAP", None),
        ("ACG", "*", "OVERLAP", None),
        ("A", "*,G", "SNV", "T>C"),
        ("A", "C,<*>", "SNV", "T>G"),
        ("A", ".", "REF", None),
        (LONG, "<NON_REF>", "REF", None),
    ],
)
def test_small_alleles(tmp_path, ref, alt, kind, change):
    rows = table_of(vcf(tmp_path, f"1 100 . {ref} {alt} . . .")).rows
    assert rows.select("type", "substitution", "sv_class").row(0) == (kind, change, None)


@pytest.mark.parametrize(
    ("alt", "info", "expected"),
    [
        ("N[1:900[", ".", "DEL"),
        ("]1:100]N", ".", "DEL"),
        ("]1:900]N", ".", "DUP"),
        ("N[1:100[", ".", "DUP"),
        ("N]1:900]", ".", "INV"),
        ("[1:100[N", ".", "INV"),
        ("NACGTACGT[1:503[", ".", "INS"),
        ("N]2:900]", "SVTYPE=BND", "TRA"),
        ("N.", "SVTYPE=BND", None),
        ("<BND>", "SVTYPE=BND;CHR2=1;POS2=900;CT=5to3", "DUP"),
        ("<TRA>", "CHR2=2;END=900", "TRA"),
        ("<DUP:TANDEM>", "END=900", "DUP"),
        ("<INS:ME:ALU>", "SVTYPE=ALU", "INS"),
        ("<CN0>", "SVTYPE=CNV;END=900", "DEL"),
        ("<CNV>", "END=900", None),
        ("N[1:900[", "sv_class=own", "own"),
    ],
)
@pytest.mark.parametrize("shape", ["records", "intervals"])
def test_the_class_of_a_structural_variant(tmp_path, alt, info, expected, shape):
    assert table_of(vcf(tmp_path, f"1 500 . N {alt} . . {info}"), shape).rows["sv_class"].item() == expected


@pytest.mark.parametrize(
    ("version", "ends", "note"), [("4.2", [300, 600], "a%3Bb%253A"), ("4.5", [150, 799], "a;b%3A")]
)
def test_the_version_decides_the_end_and_the_encoding(tmp_path, version, ends, note):
    records = "1 100 . A <DEL> . . END=300;SVLEN=-50;NOTE=a%3Bb%253A GT 0/1 0/0", "1 300 . A <*> . . END=600 LEN 9 500"
    rows = table_of(vcf(tmp_path, *records, version=version, samples="A B")).rows
    assert (rows["end"].to_list(), rows["NOTE"][0]) == (ends, note)


def test_a_record_without_its_samples_is_read(tmp_path):
    log = Log()
    path = vcf(tmp_path, "1 1 . A G . . . GT 0/1 1/1", "1 2 . A G . . DP=3", "1 3 . A G . . . GT 0/1", samples="A B")
    assert table_of(path, log=log).rows.select("A_GT", "B_GT").rows() == [("0/1", "1/1"), (None, None), ("0/1", None)]
    assert [(each.severity, each.code, each.place.line) for each in log.diagnostics] == [("note", "missing_samples", 6)]


def test_breakends_give_the_types_of_the_colo829_truth_set(shared, tmp_path):
    text = (shared / "data/showcase_colo829_hg19/truthset_somaticSVs_COLO829.vcf").read_text()
    rows = table_of(saved(tmp_path, text.replace("SVTYPE=", "TRUTH="))).rows
    # One insertion is written as breakends without its bases, so it looks like a deletion.
    found = set(rows.filter(rows["TRUTH"] != "INS").select("TRUTH", "sv_class").rows())
    assert found == {("BND", "TRA"), ("DEL", "DEL"), ("DUP", "DUP"), ("INV", "INV")}
