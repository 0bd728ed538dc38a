"""Files that look like something else, or that hold more than their first rows show. All data is made up."""

import pytest

from circspec.formats.table import WEIGHT
from tests.readers.text_support import LINK, PLACE


def tabbed(*lines):
    return "".join(line.replace(" ", "\t").replace("~", " ") + "\n" for line in lines)


def prokka(name, fasta=True, row="{} x CDS 1 6 . + 0 ID={}_1"):
    features = f"##gff-version 3\n##sequence-region {name} 1 8\n" + tabbed(row.format(name, name))
    return features + (f"##FASTA\n>{name}\nACGT\nACGT\n" if fasta else "")


@pytest.mark.parametrize(
    "second", [prokka("b"), prokka("b", fasta=False), prokka("b", row="{}~x~CDS~1~6~.~+~0~ID={}_1")]
)
def test_joined_gff_files_keep_all_their_features(reader, second):
    table = reader(prokka("a") + second, "j.gff")
    assert table.rows.select("name", "_line").rows() == [("a_1", 3), ("b_1", 10)]
    assert [(each.name, each.end) for each in table.sequences] == [("a", 8), ("b", 8)]


@pytest.mark.parametrize(
    ("lines", "keys", "place"),
    [
        (("SNP Chr Pos_Mb P", "rs1 1 3.52 0.01"), {}, ("1", 3_519_999, 3_520_000)),
        (("sample chrom start_kb end_kb seg.mean", "T c 1 20 0.4"), {}, ("c", 999, 20_000)),
        (("Chr Pos_Mb lod", "1 0.52 3"), {"one_based": True}, ("1", 519_999, 520_000)),
    ],
)
def test_a_unit_in_a_header_applies_before_the_shift(reader, lines, keys, place):
    assert reader.rows(tabbed(*lines), **keys) == [place]


@pytest.mark.parametrize(
    ("hit", "miss"), [("1 50 100 0.5000000", "0 0 100 0.0000000"), ("12 40 250", "0 0 0"), ("1 350", "0 .")]
)
def test_what_bedtools_adds_to_bed6_is_no_thick_part(reader, hit, miss):
    rows = [f"c {at}000 {at}100 g{at} 0 + {hit if at == 1 else miss}" for at in range(1, 6)]
    assert "thickStart" not in reader(tabbed(*rows), "a.bed").rows.columns


def test_bed9_may_have_no_thick_parts(reader):
    rows = [f"c {at}000 {at}100 g 0 + {'5 9' if at == 1 else '0 0'} 255,0,0" for at in range(1, 6)]
    assert "itemRgb" in reader(tabbed(*rows), "a.bed").rows.columns


def test_a_hash_before_a_tab_is_part_of_its_cell(reader):
    text = tabbed("c 1 2 A~#~putative 0 +", "c 3 4 B 0 -~#~checked")
    assert reader.rows(text, "name", "strand", name="a.bed") == [("A # putative", "+"), ("B", "-")]


@pytest.mark.parametrize("delimiter", [None, "tab", "whitespace"])
def test_a_comment_of_circos_may_have_tabs(reader, delimiter):
    text = tabbed("c 1 2 5~#~one two", "c 3 4 6")
    assert reader.rows(text, "value", format="circos", delimiter=delimiter) == [(5,), (6,)]


@pytest.mark.parametrize(
    ("alt", "keys", "fields", "fraction"),
    [
        ("C,G", "AD", "0,20,20", 0.5),
        ("*,G", "AD", "20,0,20", 0.5),
        ("C,G,T,AA,AC", "AD", "10,10,0,0,0,20", 0.25),
        ("*,G", "AD:AF", "20,0,20:0.01,0.4", 0.4),
        ("*,G", "RO:AO", "10:10,20", 0.5),
        ("C,G", "AD", ".", None),
        ("C", "AD", "30,10", 0.25),
    ],
)
@pytest.mark.parametrize("number", ["R", "."])
def test_the_allele_fraction_is_that_of_the_rows_allele(reader, alt, keys, fields, fraction, number):
    header = f"##fileformat=VCFv4.2\n##FORMAT=<ID=AD,Number={number},Type=Integer>\n"
    rows = ["c 1 . A T . . . AD 9,1", f"c 5 . A {alt} . . . {keys} {fields}"]
    text = header + tabbed("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT S", *rows)
    assert reader.rows(text, "allele_fraction") == [(0.1,), (fraction,)]


@pytest.mark.parametrize(
    ("lines", "found"),
    [
        (("SNP Chromosome Position yield days", "rs1 1 5200 1.000 0.340", "rs2 1 7200 0.012 0.001"), "gwas-traits"),
        ([f"chr1 {at}0 {at}1 m 9 + {at}0 {at}1 255,0,0 9 33.333" for at in (1, 2, 3)], "bedMethyl"),
        ([f"1 m{at} {at}.234 {at}00000" for at in (1, 2, 3)], "plink-map"),
    ],
)
def test_three_decimals_are_no_thousands(reader, lines, found):
    assert reader(tabbed(*lines)).reading.format.what == found


@pytest.mark.parametrize(
    ("parts", "rows"),
    [
        (("4901 5000 CDS", "1 200"), [(4900, 5200, "+")]),
        (("200 1 CDS", "5000 4901"), [(4900, 5200, "-")]),
        (("4801 4900 CDS", "51 200"), [(4800, 4900, "+"), (50, 200, "+")]),
        (("200 101 CDS", "901 1000"), [(100, 200, "-"), (900, 1000, "+")]),
        (("101 200 CDS", "901 1000", "   exception trans-splicing"), [(100, 200, "+"), (900, 1000, "+")]),
        (("1000 901 CDS", "500 500", "200 101"), [(100, 1000, "-")]),
    ],
)
def test_the_parts_of_a_feature_in_ncbis_table(reader, parts, rows):
    table = reader(">Feature p\n" + tabbed(*parts), shape="intervals")
    assert table.rows.select("start", "end", "strand").rows() == rows
    assert (table.rows[WEIGHT].sum() if len(rows) > 1 else table.rows.height) == 1


def test_a_feature_across_the_origin_shows_that_its_sequence_is_circular(reader):
    text = ">Feature p\n" + tabbed("4901 5000 CDS", "1 200") + ">Feature q\n" + tabbed("1 90 CDS")
    sequences = reader(text, shape="sectors").sequences
    assert [(each.name, each.end, each.circular) for each in sequences] == [("p", 5000, True), ("q", 90, False)]


@pytest.mark.parametrize("contigs", [1, 4000])
@pytest.mark.parametrize("lines", [("CONTIG START END COUNT", "c0 11 20 7"), ("c0 11 20 + a",)])
def test_a_table_below_a_sam_header_counts_from_one(reader, lines, contigs):
    text = tabbed("@HD VN:1.6", *(f"@SQ SN:c{at} LN:100000" for at in range(contigs)), *lines)
    assert reader.rows(text) == [("c0", 10, 20)]
    assert [each.end for each in reader(text, shape="sectors").sequences] == [100_000] * contigs


def test_a_header_may_start_with_chr1(reader):
    text = tabbed("chr1 fragmentMid1 chr2 fragmentMid2 contactCount", "chr1 20 chr1 60 12", "chr1 20 chr2 90 3")
    assert reader.rows(text, *LINK, shape="links")[1] == ("chr1", 20, 20, "chr2", 90, 90)


@pytest.mark.parametrize(
    ("lines", "keys"),
    [
        (("LeftGene LeftBreakpoint RightGene RightBreakpoint", "A c:1:+ B d:2:-", "C  D d:2:-"), {}),
        (("g c + 1 9 1 9 1 1, 9,", "h c + NA 9 1 9 1 1, 9,"), {"format": "genePred"}),
        (("c~1~2~two~words", "c~3~4~one", "c~NA~6~lost"), {"fourth": "name"}),
        (("a c 1 2", "a d 3 4", "b c NA NA", "b d NA NA"), {"shape": "links", "format": "links"}),
        (("Site1_Chromosome Site1_Position Site2_Chromosome Site2_Position", "1 10 2 20", "NA -1 NA -1"), {}),
    ],
)
def test_a_record_with_no_position_is_counted(reader, lines, keys):
    assert reader(tabbed(*lines), **keys).skipped == {"missing_position": 1}


def test_a_locus_is_not_the_name_of_a_sequence(reader):
    text = tabbed("deletion chr1:1-10000 10000 0.01", "duplication chr1:50001-90000 40000 1.7")
    assert reader.rows(text, *PLACE) == [("chr1", 1, 10_000), ("chr1", 50_001, 90_000)]


def test_a_row_of_totals_below_bands_is_counted(reader):
    text = tabbed("c 0 5 p1 gneg", "c 5 9 p2 gpos50", "Total 0 9 all gneg")
    assert reader(text, shape="sectors", format="cytoBand").skipped == {"total_row": 1}


def test_positions_stay_in_megabases_if_the_sectors_are_too(draw):
    spec = "ideograms: {karyotype: k.tsv}\ntracks: [{type: histogram, data: d.tsv}]"
    built = draw(spec, k_tsv="chr\tLength_Mb\nA\t30.5\n", d_tsv="chr\tstart_Mb\tend_Mb\tvalue\nA\t1.5\t10\t3\n")
    assert built.account() == (1, 1, {})
