"""`draw` and `init`: the recipe that each kind of file gets, and what is said of the files that it does not use."""

import json
from pathlib import Path

import pytest

from circspec.tools.init.folders import MAX_FILES
from circspec.tools.init.recipes import all_recipes
from tests.recipes.drawing import saved
from tests.recipes.made_up import bases, genbank, genes, hits, maf, matrix
from tests.support import run

PLASTID = genbank(genes("psbA", "rbcL", "ndhF", "petA", "rps12"), 25_000)
MITOCHONDRION = genbank(genes("ND1", "COX1", "CYTB", "ATP6"))
VIRUS = "  ORGANISM  Testvirus one\n            Viruses; Testviridae."
PHAGE = genbank([("CDS", "1..900", "product=portal protein", "locus_tag=p1")], header=VIRUS, topology="linear")
BACTERIUM = genbank(
    [("CDS", "1..900", "protein_id=P1"), ("CDS", "2001..2900", "protein_id=P2")], 500_000, letters=False
)
PAF = "q1\t7000\t10\t5000\t+\tr1\t9000\t4000\t8990\t4000\t4990\t60\n"
GWAS = "SNP\tCHR\tBP\tP\n" + "".join(f"rs{at}\t17\t{7_670_000 + at * 100}\t1e-{at}\n" for at in range(1, 12))
SEGMENTS = "sample\tchr\tstartpos\tendpos\tnMajor\tnMinor\nS\t1\t1\t200000000\t2\t1\nS\t2\t1\t9000000\t2\t0\n"
TERMS = "Term,Genes,FDR\n" + "".join(f'term {at},"A{at}, B{at}, C",0.0{at + 1}\n' for at in range(9))
TREE = "((a:1,b:1):1,(c:1,d:2):1);"


CASES = {
    "bacterium": {"a.gbk": BACTERIUM, "cog.tsv": "QUERY_ID\tCOG_LETTER\nP1\tE\nP2\tJ\n"},
    "chloroplast": {"a.gb": PLASTID},
    "mitochondrion": {"a.gb": MITOCHONDRION},
    "plasmid": {"a.fa": f">p\n{bases(3000)}\n"},
    "phage": {"a.gb": PHAGE},
    "comparison": {"a.gb": PHAGE, **{f"{name}.tsv": hits(name, "X1") for name in "uvw"}},
    "synteny": {"a.paf": PAF},
    "genome": {"a.sizes": "chr1\t9000000\nchr2\t8000000\n", "blocks.txt": "chr1 100 900000 chr2 5 800000\n"},
    "tumour": {"a.maf": maf(["S"]), "a.segments.txt": SEGMENTS, "drivers.tsv": "gene\trole\nTP53\tloss\nMYC\tgain\n"},
    "fusions": {"fusions.csv": "gene1,gene2\nBCR,ABL1\nPML,RARA\n"},
    "gwas": {"a.hg38.tsv": GWAS},
    "tree": {"a.nwk": TREE, "b.csv": "leaf,diet,mass\na,x,1.5\nb,x,2\nc,y,3\nd,y,1\n"},
    "chord": {"a.csv": "from,to,value\nu,v,3\nv,w,1\nw,u,2\n"},
    "heatmap": {"a.csv": matrix(30)},
}


@pytest.mark.parametrize("name", all_recipes())
def test_init_writes_the_figure_that_draw_makes(drawn, name):
    figure = drawn(CASES[name])
    assert figure.recipe == name
    assert figure.paths >= {each for each in CASES[name] if not each.endswith(".sizes")}
    assert run("init", *saved(CASES[name]), "-o", "plot.yaml").exit_code == 0
    lines = Path("plot.yaml").read_text("utf-8").splitlines()
    assert (lines[1], len(lines) <= 35) == (f"# recipe: {name}", True)
    assert run("build", "plot.yaml", "-o", "-").stdout == figure.svg


def test_the_recipes_are_listed():
    assert [line.split()[0] for line in run("recipes").stdout.splitlines()[1:]] == list(all_recipes())
    assert len(all_recipes()) == len(CASES)


def test_a_recipe_can_be_chosen_or_says_what_it_lacks(drawn):
    assert drawn({"a.gb": PLASTID}, "--recipe", "plasmid").recipe == "plasmid"
    said = run("draw", "a.gb", "--recipe", "gwas").stderr
    assert "found no file with association results" in said and "a.gb is read as genbank" in said
    assert "did you mean 'tumour'" in run("draw", "a.gb", "--recipe", "tumor").stderr


def test_set_changes_a_key_and_a_wrong_one_is_an_error(drawn):
    assert "Mine" in drawn({"a.gb": PHAGE}, "--set", "figure.title=Mine").words
    assert run("draw", "a.gb", "--set", "figure.titel=Mine").exit_code == 1
    assert run("draw", "a.gb", "-o", "a.gb").exit_code != 0


def test_a_table_that_fits_nothing_is_described_and_not_drawn(here):
    table = "gene,logFC,AveExpr,P.Value\n" + "".join(f"g{at},0.{at},{at}.5,0.00{at}\n" for at in range(1, 9))
    result = run("draw", *saved({"de.csv": table}), "--report", "r.json")
    assert (result.exit_code, Path("figure.svg").exists()) == (1, False)
    assert "8 rows, with the columns gene, logFC" in result.stderr
    assert json.loads(Path("r.json").read_text())["diagnostics"][-1]["severity"] == "error"


def test_other_files_get_a_plain_track_or_a_message(drawn):
    files = {"a.gb": PHAGE, "depth.sorted.bedgraph": "X1\t0\t900\t3\n", "a.fa": f">X1\n{bases(9000)}\n", "b.nwk": TREE}
    figure = drawn(files, "--recipe", "phage")
    assert (figure.paths, "depth" in figure.words) == ({"a.gb", "depth.sorted.bedgraph"}, True)
    assert "a.fa: note: this file is not used" in figure.said and "b.nwk: warning: this file has no" in figure.said


def test_a_folder_stands_for_the_files_that_the_recipe_uses(drawn):
    files = {"run/a.gb": PHAGE, "run/a.faa": ">p\nMKL\n", "run/a.fna": f">X1\n{bases(9000)}\n", "run/a.txt": "done\n"}
    figure = drawn(files | {"run/plots/a.bed": "X1\t1\t9\n"}, named=["run"])
    assert (figure.recipe, figure.paths) == ("phage", {"a.gb"})
    assert all(name in figure.said for name in ("a.faa", "a.fna", "a.txt", "plots/"))


def test_a_folder_has_a_limit(here):
    saved({f"many/{at}.bed": "" for at in range(MAX_FILES + 1)})
    assert f"more than {MAX_FILES} files" in run("draw", "many").stderr


def test_every_alignment_gets_a_ring_even_without_the_reference(drawn):
    figure = drawn({f"s{at}_vs_ref.blast": hits("ref", f"s{at}") for at in range(12)})
    assert (figure.recipe, len(figure.paths)) == ("comparison", 12)


def test_several_genomes_or_samples_get_panels(drawn):
    other = genbank(genes("ND1", "COX1", "CYTB", "ATP6"), name="X2")
    for files in ({"a.gb": MITOCHONDRION, "b.gb": other}, {"a.maf": maf(["P1", 'P" or true or "'])}):
        layers = drawn(files).report["layers"]
        assert {layer["panel"] for layer in layers} == {"panel1", "panel2"}
    assert [layer["drawn"] for layer in layers] == [30, 30]


def test_a_large_cohort_is_counted_and_its_genes_named(drawn):
    words = drawn({"a.maf": maf([f"P{at}" for at in range(30)], 3)}).words
    assert {"Mutations of 30 samples; a number in brackets counts those in a gene", "G0 (30)"} <= set(words)


def test_a_lead_variant_has_its_gene_only_if_the_genome_is_known(drawn):
    assert "TP53" in drawn({"a.hg38.tsv": GWAS}).words
    assert {"TP53", "rs11"} & set(drawn({"a.tsv": GWAS}).words) == {"rs11"}


def test_the_genes_of_fusions_tell_their_assembly(drawn):
    header = "#FusionName\tJunctionReadCount\tSpanningFragCount\tLeftGene\tLeftBreakpoint\tRightGene\tRightBreakpoint\n"
    row = "BCR--ABL1\t9\t3\tBCR^E1\tchr22:23632600:+\tABL1^E2\tchr9:133729451:+\n"
    assert "Genome hg19" in drawn({"a.tsv": header + row}).said


def test_the_best_terms_and_the_most_variable_rows_are_kept(drawn):
    words = drawn({"a.csv": TERMS}).words
    assert ("term 6" in words, "term 7" in words) == (True, False)
    figure = drawn({"m.csv": matrix(260)})
    assert "The 200 most variable of 260 rows" in figure.words
    assert figure.report["layers"][0]["drawn"] == 200


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("counts.csv", "".join(f"gene{at}\t{at * 3000 + 7}\n" for at in range(40)), "genes or counts"),
        ("cds.fa", "".join(f">gene{at}\n{bases(300, at)}\n" for at in range(20)), "genes or counts"),
        ("a.tsv", "region\tlength\nfirst\t5\n", "genes or counts"),
        (
            "a.tsv",
            "Sp_1\tStart_1\tEnd_1\tSp_2\tStart_2\tEnd_2\n" + "1\t100\t900\t2\t500\t700\n" * 5,
            "seem to be links",
        ),
        ("a.csv", "baseMean,change,se,p\n" + "".join(f"{at}.25,0.{at},0.9{at},0.5\n" for at in range(9)), "no recipe"),
    ],
    ids=["counts", "genes", "one length", "links", "statistics"],
)
def test_what_only_looks_like_a_genome_is_not_drawn(here, name, content, words):
    result = run("draw", *saved({name: content}))
    assert (result.exit_code, words in result.stderr) == (1, True)


def test_a_tree_shows_traits_and_not_coordinates_codes_or_colours(drawn):
    header = "lane,Name,latitude,ST,host,host__colour,mass\n"
    rows = [f"{leaf},n{leaf},{at}.5,{at + 90},{'xxyy'[at]},#ff000{at % 2},{at}.5\n" for at, leaf in enumerate("abcd")]
    words = drawn({"a.nwk": TREE, "b.csv": header + "".join(rows)}).words
    assert set(words) & set(header.strip().split(",")) == {"host", "mass"}


def test_a_long_table_beside_a_tree_is_rings_and_not_links(drawn):
    rows = "".join(f"{leaf},{site},0.{at}\n" for at, leaf in enumerate("abcd") for site in ("gut", "skin"))
    figure = drawn({"a.nwk": TREE, "b.csv": "id,site,share\n" + rows})
    assert figure.report["layers"][0]["drawn"] == 8


def test_the_classes_of_eggnog_colour_the_genes(drawn):
    table = "## emapper-2.1\n#query\tevalue\tCOG_category\nP1\t1e-9\tEH\nP2\t1e-8\tJ\n## 2 queries scanned\n"
    assert {"E", "J"} <= set(drawn({"a.gbk": BACTERIUM, "a.emapper.annotations": table}).words)


def test_a_matrix_of_small_numbers_is_not_blast(drawn):
    rows = (f"s{row}," + ",".join(str(row * at % 3) for at in range(13)) + "\n" for row in range(30))
    assert drawn({"m.csv": "id," + ",".join(f"m{at}" for at in range(13)) + "\n" + "".join(rows)}).recipe == "heatmap"


def test_the_genomes_of_several_organisms_get_no_common_name(drawn):
    records = (
        genbank(genes("ND1", "COX1", "CYTB"), name=f"X{at}", source=f"organism=Genus {word}")
        for at, word in enumerate(["one", "two"])
    )
    figure = drawn({"a.gb": "".join(records)})
    assert (
        {"Genus one", "Genus two"} <= set(figure.words),
        len({each["panel"] for each in figure.report["layers"]}),
    ) == (True, 2)


def test_a_stray_intron_is_not_a_gene(drawn):
    figure = drawn({"a.gb": genbank([*genes("ND1", "COX1", "CYTB"), ("intron", "100..8000")])})
    assert figure.report["layers"][0]["dropped"] == {"filter": 2}


def test_a_leaf_with_no_name_gets_a_warning(drawn):
    assert "1 tip with no name" in drawn({"a.nwk": "((a:1,:1):1,c:2);"}).said


@pytest.mark.parametrize("text", ["${x}", 'a "b" c', "it's: #1, [x]", "<b>&amp;", "*a* b"])
def test_names_from_files_stay_names(drawn, text):
    assert text in drawn({"a.gb": genbank(genes("x"), source=f"organism={text}", header=VIRUS)}).words
    files = {"r.gb": PHAGE} | {f"{text}{at}.tsv": hits("q", "X1") for at in range(3)}
    assert drawn(files).paths == set(files)


@pytest.mark.parametrize(
    ("pattern", "recipe", "words"),
    [
        ("data/genbank/NC_000932.gb", "chloroplast", ["rbcL", "photosystem II", "Arabidopsis thaliana"]),
        ("figures/plasmids/*.dna", "plasmid", ["EcoRI (1519)", "KanR"]),
        ("figures/tumour/[Cd]*", "tumour", ["BRAF", "Minor"]),
        ("figures/gwas/fuji*", "gwas", ["APOE", "Hematological"]),
        ("figures/expression/[dg]*", "chord", ["logFC", "SEMA3C"]),
        ("figures/flare/*", "tree", ["Easing"]),
    ],
)
def test_public_files(drawn, shared, pattern, recipe, words):
    figure = drawn({}, named=sorted(shared.glob(pattern)))
    assert figure.recipe == recipe
    assert [word for word in words if not any(word in text for text in figure.words)] == []
