"""Tiny p-values, and tables of several traits. The headers are the tools'; rows are made up."""

import pytest

from circspec.formats import Source
from circspec.formats.detection import detect
from circspec.formats.table import Request
from tests.support import run
from tests.transforms.steps import cells, data_of, spec, values

FINNGEN = "#chrom\tpos\trsids\tpval\tmlogp\ncA\t10\trs1\t1e-8\t{}\ncA\t20\trs2\t{}\t912.4\ncA\t30\trs3\t1e-12\t{}\n"
TRAITS = "SNP,Chromosome,Position,trait1,trait2\ns1,cA,10,0.1,0.001\ns2,cA,20,1e-400,NA\ns3,cA,30,0.01,0.1\n"


def scatter(keys="", data="a.txt"):
    return spec("", data, keys, "scatter")


@pytest.mark.parametrize("keys", ["", "value: -log10(pval)"])
@pytest.mark.parametrize("p", ["0", "4.9e-324", "2.2e-308", "1e-300"])
def test_a_column_of_logarithms_is_used_where_p_has_underflowed(draw, p, keys):
    built = draw(scatter(keys), a_txt=FINNGEN.format(8, p, 12))
    assert (values(built), built.figure.diagnostics) == (pytest.approx([8, 912.4, 12]), ())


def test_a_column_of_other_logarithms_is_not_used(draw):
    built = draw(scatter(), a_txt=FINNGEN.format(18.4, 0, 27.6))
    assert (values(built), [each.code for each in built.said()]) == ([8, 12, 12], ["zero_p"])


def test_an_infinite_logarithm_is_the_top_hit(draw):
    built = draw(scatter(), a_txt="#CHROM POS ID NEG_LOG10_P\ncA 10 a 7.5\ncA 20 b inf\ncA 30 c 2\n")
    assert (values(built), [each.code for each in built.said()]) == ([7.5, 7.5, 2], ["zero_p"])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("CHR BP P\ncA 10 0.01\ncA 20 {}\n", "value"),
        ("CHR BP P\ncA 10 0.01\ncA 20 {}\n", "-log10(P)"),
        ("chrom,start,end,P\ncA,10,11,0.01\ncA,20,21,{}\n", "-log10(P)"),
        ("chrom,start,end,n,p adj\ncA,10,11,3.5,0.01\ncA,20,21,4,{}\n", "'-log(col(\"p adj\"), 10)'"),
        ("cA 10 11 0.01\ncA 20 21 {}\n", "-log10(value)"),
        ("cA 10 11 0.01\ncA 20 21 {}\n", "-log2(value) / log2(10)"),
    ],
)
@pytest.mark.parametrize("p", ["1e-400", "10.0E-401"])
def test_a_p_value_below_the_smallest_float_keeps_its_logarithm(draw, text, value, p):
    assert values(draw(scatter(f"value: {value}"), a_txt=text.format(p))) == pytest.approx([2, 400])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (" CHR  SNP  BP  A1  F_A  F_U  A2  CHISQ  P  OR ", "  cA  m  10  G  0.1  0.2  A  1.6  0.01  1.8 "),
        ("#CHROM POS ID REF ALT A1 TEST OBS_CT BETA SE T_STAT P ERRCODE", "cA 10 m C T C ADD 9 1 1 1 0.01 ."),
        ("CHROM GENPOS ID ALLELE0 ALLELE1 A1FREQ N TEST BETA SE CHISQ LOG10P EXTRA", "cA 10 m C T .1 9 ADD 1 1 1 2 NA"),
        ("CHR POS MarkerID Allele1 Allele2 BETA SE Tstat var p.value p.value.NA", "cA 10 m G A 1 1 1 1 1.0E-02 0.5"),
        ("SNP CHR BP GENPOS ALLELE1 BETA SE P_BOLT_LMM_INF P_BOLT_LMM", "m cA 10 0.5 A 1 1 0.5 1.0E-02"),
        ("chr rs ps n_miss allele1 allele0 af beta se l_remle p_wald p_lrt", "cA m 10 0 A G 0.4 1 1 1 0.01 0.5"),
        ("SNP,Chr,Pos,P.value,MAF,nobs,Effect,H&B.P.Value", "m,cA,10,0.01,0.3,3,0.1,0.95"),
        ("Chromosome Position MarkerName Allele1 Allele2 Effect StdErr log(P)", "cA 10 m t c 1 1 -2"),
        ("MarkerName Allele1 Allele2 Weight Zscore P-value Direction", "cA:10:C:T t c 100 1.2 0.01 +-"),
        ("chromosome base_pair_location beta neg_log_10_p_value rsid", "cA 10 1 2 m"),
    ],
    ids=["plink", "plink2", "regenie", "saige", "bolt", "gemma", "gapit", "metal", "metal-names", "gwas-ssf"],
)
def test_the_headers_of_common_tools_are_known(draw, header, row):
    assert cells(draw(scatter(), a_txt=f"{header}\n{row}\n")) == [("cA", 9, 10, 2)]


def test_a_catalog_row_with_several_positions_is_counted(draw):
    rows = [("cA", 10), ("", ""), ("cA;cA", "10;20"), ("cA x cB", "10 x 20"), *[("cB", 10)] * 4]
    text = "".join(f"1q32.1\t{chrom}\t{position}\trs1\t1E-13\t13.0\n" for chrom, position in rows)
    built = draw(scatter(), a_txt="REGION\tCHR_ID\tCHR_POS\tSNPS\tP-VALUE\tPVALUE_MLOG\n" + text)
    assert built.account() == (8, 5, {"no_position": 3})


def test_each_trait_is_a_series_of_minus_log10_p(draw):
    built = draw(scatter(), a_txt=TRAITS)
    assert (data_of(built).series, values(built)) == (("trait1", "trait2"), [1, 3, 400, 2, 1])
    assert (built.account(), [each.code for each in built.figure.diagnostics]) == ((3, 3, {}), ["guessed_p_values"])
    confirmed = draw(scatter(data="{path: a.txt, format: gwas-traits}"))
    assert (confirmed.figure.svg, confirmed.figure.diagnostics) == (built.figure.svg, ())


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        (scatter("value: trait1"), [0.1, 0, 0.01]),
        (scatter("value: -log10(trait1)"), [1, 400, 2]),
        (scatter(data="{path: a.txt, columns: {value: trait1}}"), [0.1, 0, 0.01]),
        (spec("{compute: {value: trait1 * 10}}", kind="scatter"), [1, 0, 0.1]),
        (spec("{bin: 1000}"), [3]),
        (spec("{bin: 1000, op: count}"), [3]),
    ],
)
def test_a_layer_that_names_or_makes_its_values_gets_the_numbers_as_they_are(draw, own, expected):
    built = draw(own, a_txt=TRAITS)
    assert (values(built), data_of(built).series, built.figure.diagnostics) == (pytest.approx(expected), (), ())


@pytest.mark.parametrize(
    "text",
    [
        "SNP,Chr,Pos,trait1\ns1,cA,10,0.1\n",
        "SNP,Chr,Pos,freq_a,freq_b\ns1,cA,10,0.1,0.2\n",
        "SNP,Chr,Pos,MAF,Fst\ns1,cA,10,0.1,0.2\n",
        "SNP,Chr,Pos,a,b\ns1,cA,10,0.1,7.5\n",
        "SNP,Chr,Pos,a,b\ns1,cA,10,0,1\ns2,cA,20,0.5,1\n",
        "probe,Chr,Pos,a,b\ncg1,cA,10,0.1,0.2\n",
    ],
)
def test_other_measures_of_markers_are_not_p_values(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    assert detect(Source(tmp_path / "a.csv", "a.csv"), Request()).name == "table"


def test_init_gives_each_trait_a_ring(here):
    here.write("", a_csv=TRAITS.replace("NA", "0.5"))
    assert run("init", "a.csv", "-o", "new.yaml").exit_code == 0
    assert "each: [1, 2]" in (here.folder / "new.yaml").read_text()
    assert run("build", "new.yaml", "-o", "a.svg", "--strict").exit_code == 0
