"""VCF and BCF. The variants are made up."""

import sys

import pytest

from tests.readers.trial import accounted, fault_of, intervals, lengths, links, output_of, saved, tabbed, table_of

HEADER = """##fileformat=VCFv4.2
##contig=<ID=1,assembly="a,length=5",length=9000>
##contig=<ID=2,length=8000>
##INFO=<ID=DP,Number=1,Type=Integer,Description="Depth, Type=String">
##INFO=<ID=AF,Number=A,Type=Float,Description="">
##INFO=<ID=REF,Number=1,Type=Integer,Description="">
##INFO=<ID=DB,Number=0,Type=Flag,Description="">
##INFO=<ID=SOMATIC,Number=0,Type=Flag,Description="">
##FORMAT=<ID=GT,Number=1,Type=String,Description="">
##FORMAT=<ID=AD,Number=R,Type=Integer,Description="">
##FORMAT=<ID=DP,Number=1,Type=Integer,Description="">
"""
COLUMNS = "#CHROM POS ID REF ALT QUAL FILTER INFO"
SMALL = HEADER + tabbed(f"""{COLUMNS} FORMAT N T
    1 10 rs1 A G,T 50 PASS DP=7;AF=0.5,0.25;DB;REF=3 GT:AD:DP 0/0:9,0,0:9 1/2:1,3,4:8
    1 20 . ACG A . PASS AF=0.125;DP=. GT:DP 0/0:5 ./.
    2 30 . AC GT 2.5 PASS . GT 0/1 0/1""")


def variants(folder, *records):
    """Each record is CHROM, POS, ID, ALT and INFO."""
    lines = ["{} {} {} N {} . PASS {}".format(*record.split()) for record in records]
    return saved(folder, HEADER + tabbed("\n".join([COLUMNS, *lines])))


@pytest.mark.parametrize(
    "text",
    [
        SMALL,
        SMALL + "\n\n",
        SMALL.replace("\t", " "),
        SMALL.replace("DP=7;AF=0.5,0.25;DB;REF=3", '"DP=7;AF=0.5,0.25;DB;REF=3"'),
    ],
)
def test_small_variants_and_their_fields(tmp_path, text):
    table = table_of(saved(tmp_path, text), "intervals")
    assert intervals(table, "type", "name", "REF", "QUAL", "_line") == [
        ("1", 9, 10, "SNV", "rs1", "A", 50, 13),
        ("1", 19, 22, "INDEL", None, "ACG", None, 14),
        ("2", 29, 31, "MNV", None, "AC", 2.5, 15),
    ]
    assert table.rows.select(
        "DP", "AF", "AF_2", "DB", "SOMATIC", "INFO_REF", "T_GT", "T_AD", "T_AD_2", "N_DP"
    ).rows() == [
        (7, 0.5, 0.25, True, False, 3, "1/2", "1,3,4", 3, 9),
        (None, 0.125, None, False, False, None, "./.", None, None, 5),
        (None, None, None, False, False, None, "0/1", None, None, None),
    ]
    assert lengths(table) == [("1", 9000), ("2", 8000)]


def test_one_sample_and_undeclared_keys(tmp_path):
    text = HEADER + tabbed(f"{COLUMNS} FORMAT S\n1 10 . A G . . DP=7.5;X=2;XY=a=b;Z GT:DP:VAF 0/1:4:0.5")
    rows = table_of(saved(tmp_path, text), columns={"value": "VAF"}).rows
    assert rows.select("DP", "X", "XY", "Z", "GT", "FORMAT_DP", "value").rows() == [
        (7.5, 2, "a=b", True, "0/1", 4, 0.5)
    ]


@pytest.mark.parametrize(
    ("alt", "info", "far", "inverted", "end"),
    [
        ("N[2:500[", "SVTYPE=BND", ("2", 499), False, 100),
        ("]2:500]N", ".", ("2", 499), False, 100),
        ("N]2:500]", "SVTYPE=BND;CHR2=2;POS2=500;END=101", ("2", 499), True, 100),  # Delly 1
        ("[HLA-A*01:01:5[AN", "SVTYPE=BND", ("HLA-A*01:01", 4), True, 100),
        ("N[1:500[", "SVTYPE=DEL", ("1", 499), False, 500),
        ("<DEL>", "SVTYPE=DEL;END=500;STRAND=+", ("1", 499), False, 500),
        ("<DEL>", "SVLEN=-400", ("1", 499), False, 500),
        ("<DUP:TANDEM>", "END=500;STRANDS=-+:7", ("1", 499), False, 500),  # LUMPY
        ("<INV>", "SVTYPE=INV;END=500;STRANDS=+-", ("1", 499), True, 500),
        ("<INS>", "SVTYPE=INS;SVLEN=300", ("1", 99), False, 100),
        ("N" + "A" * 50, ".", ("1", 99), False, 100),
        ("<TRA>", "SVTYPE=TRA;CHR2=2;END=50;CT=5to5", ("2", 49), True, 100),  # Delly 0.6
        ("<TRA>", "SVTYPE=TRA;CHR2=2;END=500;STRANDS=-+", ("2", 499), False, 100),  # Sniffles 1
        ("<BND>", "SVTYPE=BND;CHR2=2;END=100;END2=500;STRANDS=--", ("2", 499), True, 100),  # GATK-SV
    ],
)
def test_structural_variants(tmp_path, alt, info, far, inverted, end):
    path = variants(tmp_path, f"1 100 . {alt} {info}")
    assert links(table_of(path, "links")) == [("1", 99, 100, *far, far[1] + 1, inverted)]
    assert intervals(table_of(path, "intervals")) == [("1", 99, end)]


def test_each_pair_of_mates_once(tmp_path):
    path = variants(
        tmp_path,
        "1 100 a1 N[2:505[ MATEID=a2",  # imprecise, so only the IDs agree
        "1 200 . N]1:700] .",
        "1 300 lone N[2:900[ MATEID=filtered",
        "1 400 . G .",
        "1 450 . N. SVTYPE=BND",
        "1 700 . N]1:200] .",
        "1 700 . [1:200[N .",  # the same positions, joined the other way
        "1 800 . N]1:800] .",
        "1 800 . N]1:800] .",
        "2 500 a2 ]1:102]N MATEID=a1",
    )
    table = table_of(path, "links")
    assert table.rows.select("start", "start2", "_weight").rows() == [
        (99, 504, 2),
        (199, 699, 2),
        (299, 899, 1),
        (699, 199, 1),
        (799, 799, 2),
    ]
    assert table.skipped == {"small_variant": 1, "single_breakend": 1}
    spans = table_of(path, "intervals")
    assert {("1", 99, 100, 1), ("2", 499, 500, 1), ("1", 199, 700, 2)} < set(intervals(spans, "_weight"))
    assert accounted(spans) == table_of(path).rows.height == 10


@pytest.mark.parametrize("line", ["1 x . A G . . . GT 0/1 0/1", "1 5 . A G", "1 5 . N <DEL> . . END=far GT 0/1 0/1"])
def test_a_faulty_record_names_its_line(tmp_path, line):
    assert fault_of(saved(tmp_path, SMALL + tabbed(line))).place.line == 16


@pytest.mark.parametrize("shape", ["records", "intervals", "links"])
def test_a_header_alone(tmp_path, shape):
    table = table_of(saved(tmp_path, HEADER + tabbed(COLUMNS + " FORMAT S")), shape)
    assert (table.rows.height, len(table.sequences)) == (0, 2)


def test_sectors_need_stated_lengths_and_no_records(tmp_path):
    assert lengths(table_of(saved(tmp_path, SMALL + "not a record\n"), "sectors")) == [("1", 9000), ("2", 8000)]
    assert fault_of(saved(tmp_path, SMALL.replace("##contig", "##other")), "sectors").code == "no_lengths"


@pytest.mark.parametrize("mode", ["wb", "wb0"])
def test_bcf_equals_vcf(tmp_path, monkeypatch, capfd, mode):
    pysam = pytest.importorskip("pysam")
    text, binary = saved(tmp_path, SMALL), tmp_path / "binary"
    with pysam.VariantFile(text) as file, pysam.VariantFile(binary, mode, header=file.header) as copy:
        for record in file:
            copy.write(record)
    capfd.readouterr()
    assert table_of(binary).rows.drop("_line").equals(table_of(text).rows.drop("_line"))
    assert fault_of(saved(tmp_path, binary.read_bytes()[:-40], "cut")).code == "damaged_file"
    assert capfd.readouterr().err == ""
    monkeypatch.setitem(sys.modules, "pysam", None)
    assert 'pip install ".[bam]"' in fault_of(binary).hint
    assert table_of(text).rows.height == 3


def test_the_colo829_truth_set(shared):
    table = table_of(shared / "data/showcase_colo829_hg19/truthset_somaticSVs_COLO829.vcf", "links")
    assert (table.rows.height, accounted(table)) == (68, 134)
    inverted = {
        (kind, link[-1]) for kind, link in zip(table.rows["SVTYPE"], links(table), strict=True) if kind != "BND"
    }
    assert inverted == {("DEL", False), ("DUP", False), ("INS", False), ("INV", True)}


@pytest.mark.parametrize("name", ["genotypes.vcf", "colo829_somatic_manta.vcf"])
def test_positions_equal_those_of_bcftools(shared, name):
    path = shared / "data/vcf" / name
    lines = output_of("bcftools", "query", "-f", r"%CHROM %POS0 %END\n", path).decode().splitlines()
    assert [" ".join(map(str, row)) for row in intervals(table_of(path))] == lines
