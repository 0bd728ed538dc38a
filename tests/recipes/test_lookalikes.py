"""Files that look like one kind of data and are another. Each is made up, in the shape of a public one."""

from pathlib import Path

import pytest

from circspec.tools.init import survey
from tests.readers.text_support import SAMPLES
from tests.recipes.drawing import saved
from tests.recipes.made_up import bases, genbank
from tests.support import run

TREE = "((a:1,b:1):1,(c:1,d:2):1);"


def test_unlike_measurements_are_not_one_matrix(here):
    rows = [f"bin{row}," + ",".join(str((row + 2) * 3**column) for column in range(14)) for row in range(9)]
    result = run("draw", *saved({"a.csv": "\n".join(["genome," + ",".join("abcdefghijklmn"), *rows])}))
    assert (result.exit_code, "no recipe fits" in result.stderr) == (1, True)


def test_distances_between_all_pairs_are_not_flows(here):
    rows = [f"g{one},g{other},0.{one + other}" for one in range(8) for other in range(8)]
    result = run("draw", *saved({"a.csv": "\n".join(["genome1,genome2,dist", *rows])}))
    assert (result.exit_code, "no recipe fits" in result.stderr) == (1, True)


def test_the_columns_of_a_matrix_may_be_numbered(drawn):
    rows = [f"gene{row}," + ",".join(f"{(row * column) % 7 - 3}.5" for column in range(5)) for row in range(9)]
    figure = drawn({"a.csv": "\n".join(["Geneid,0,1,2,3,4", *rows])})
    assert (figure.recipe, "Geneid" in figure.words) == ("heatmap", False)


def test_a_far_outgroup_does_not_squash_the_tree(drawn):
    near = ",".join(f"(a{at}:0.1,b{at}:0.2):0.1" for at in range(5))
    assert "Branch lengths are not shown" in drawn({"a.nwk": f"(({near}):0.1,far:90);"}).words
    assert "Branch lengths are not shown" not in drawn({"a.nwk": f"(({near}):0.1,far:1);"}).words


def test_fractions_with_no_header_are_traits_of_leaves(drawn):
    shares = "a 0.7 0.1 0.1 0.1\nb 0.6 0.2 0.1 0.1\nc 0.5 0.1 0.2 0.2\nd 0.1 0.7 0.1 0.1\n"
    figure = drawn({"a.nwk": TREE, "a.Q": shares})
    assert ("a.Q" in figure.paths, "warning" in figure.said) == (True, False)


def test_numbered_patients_are_neither_chromosomes_nor_a_matrix(here):
    rows = "".join(f"{at},0.{at % 9}1,0.{at % 7}3,0.{at % 5}7,{'xy'[at % 2]}\n" for at in range(1, 150))
    result = run("draw", *saved({"a.csv": "sample,SIG1,SIG2,SIG3,stage\n" + rows}))
    assert (result.exit_code, "no recipe fits" in result.stderr) == (1, True)


def test_a_fold_change_is_not_a_gain_or_a_loss(drawn):
    words = drawn({"a.csv": "chr,start,end,log2FC\ncA,1,90,2.5\ncA,100,190,-1.5\n"}).words
    assert ("Up" in words, "Gain" in words) == (True, False)


def test_a_tree_has_a_limit(here, monkeypatch):
    monkeypatch.setattr(survey, "MAX_SECTORS", 3)
    assert "4 leaves, but the limit is 3" in run("draw", *saved({"a.nwk": TREE})).stderr


@pytest.mark.parametrize(
    "header",
    [
        "LeftGene,RightGene,LeftBreakpoint,RightBreakpoint",
        "gene1,gene2,chr_1,break1,chr_2,break2",
        "gene_1,gene_2,ref1,break_pos1,ref2,break_pos2",
    ],
)
def test_fusions_with_no_read_counts_are_drawn_at_their_own_breakpoints(drawn, header):
    ends = "2:5000000,7:9000000" if "Left" in header else "2,5000000,7,9000000"
    figure = drawn({"fusions.csv": f"{header}\nNOVEL1,NOVEL2,{ends}\n"}, "--genome", "hg38")
    assert (figure.recipe, "warning" in figure.said) == ("fusions", False)
    assert any("NOVEL2" in word for word in figure.words)


@pytest.mark.parametrize(
    ("symbols", "recipe"),
    [(["nad1", "cox1", "cob", "atp6"], "mitochondrion"), (["psbA", "rbcL", "ndhF", "petA"], "chloroplast")],
)
def test_an_organelles_genes_may_be_in_a_bed_file(drawn, symbols, recipe):
    rows = (f"c\t{at * 5000}\t{at * 5000 + 900}\t{name}\t0\t{'+-'[at % 2]}\n" for at, name in enumerate(symbols))
    figure = drawn({"a.bed": "".join(rows), "a.fa": f">c\n{bases(25_000)}\n"})
    assert (figure.recipe, [figure.words.count(name) for name in symbols]) == (recipe, [1, 1, 1, 1])


def test_a_few_bands_are_not_a_second_genome(drawn):
    figure = drawn(
        {"a.tsv": "chr1\t700\t800\tq1\tacen\nchr2\t500\t600\tq2\tacen\n", "a.sizes": "chr1\t9000\nchr2\t8000\n"}
    )
    assert ("genomes" in figure.said, figure.paths) == (False, {"a.tsv"})


def test_a_circos_karyotype_gives_the_sectors_whatever_their_names(drawn):
    organs = [f"organ_{letter}" for letter in "abcdefghijklmn"]
    karyotype = "".join(f"chr - {name} {name} 0 100 grey\n" for name in organs)
    figure = drawn({"k.txt": karyotype, "h.txt": "".join(f"{name} 0 100 fill_color=red\n" for name in organs)})
    assert (figure.paths, "organ_n" in figure.words) == ({"h.txt"}, True)


def test_a_matrix_that_lies_on_its_side_gets_a_warning(drawn):
    rows = [f"s{row}," + ",".join(f"{(row * column) % 23}.5" for column in range(250)) for row in range(1, 5)]
    header = "sample," + ",".join(f"taxon{column}" for column in range(250))
    assert "251 columns, and only 4 rows" in drawn({"a.csv": "\n".join([header, *rows])}).said


@pytest.mark.parametrize("header", ["Entrez_Gene_Id", "probe", "symbol,Entrez_Gene_Id"])
def test_ids_that_are_numbers_do_not_count_in_a_matrix(drawn, header):
    patterns = ["1.5,2.5,9.5", "9.5,2.5,1.5"]
    ids = [1000, 1001, 900_000_000, 900_000_001]
    names = [f"g{each},{each}" if "," in header else str(each) for each in ids]
    rows = [f"{name},{patterns[at % 2]}" for at, name in enumerate(names)]
    words = drawn({"a.csv": "\n".join([f"{header},s1,s2,s3", *rows])}, "--recipe", "heatmap").words
    order = [ids.index(int(word.removeprefix("g"))) % 2 for word in words if word.removeprefix("g") in map(str, ids)]
    assert (order in ([0, 0, 1, 1], [1, 1, 0, 0]), "Entrez_Gene_Id" in words) == (True, False)


def test_row_numbers_from_r_are_not_values(drawn):
    rows = "".join(f'"{at * 3}","m{at}","1A",{at * 1000}\n' for at in range(1, 20))
    assert "Each interval is one mark" in drawn({"a.csv": '"","rs","chrom","pos"\n' + rows}).said


def test_statistics_with_text_between_them_are_not_a_matrix(here):
    rows = [f"g{at},{at % 3},{at % 2},{at % 4},x,{at % 5},{at % 2},{at % 3}" for at in range(9)]
    result = run("draw", *saved({"a.csv": "\n".join(["family,dose,loci,copies,product,low,high,mean", *rows])}))
    assert (result.exit_code, "no recipe fits" in result.stderr) == (1, True)


def test_a_matrix_with_no_header_is_not_intervals(drawn):
    rows = [f"line{row}," + ",".join(f"0.{(row * column) % 7}1" for column in range(6)) for row in range(1, 7)]
    assert drawn({"a.csv": "\n".join(rows)}).recipe == "heatmap"


def test_an_annotation_with_no_genes_is_drawn_as_it_is(drawn):
    gff = "##gff-version 3\nc\t.\tregion\t1\t500000\t.\t+\t.\tID=c\nc\t.\tinverted_repeat\t100\t9000\t.\t+\t.\tID=r\n"
    figure = drawn({"a.gff3": gff})
    assert {layer["drawn"] for layer in figure.report["layers"]} == {1}


def test_a_table_of_nodes_gives_their_labels(drawn):
    nodes = 'id,label,genes\nn1,Liver,"A,B"\nn2,Heart,"C,D"\nn3,Lung,"E,F"\n'
    words = drawn({"edges.csv": "source,target\nn1,n2\nn2,n3\nn1,n3\n", "nodes.csv": nodes}).words
    assert ("Liver" in words, "n1" in words) == (True, False)


def test_a_table_with_no_chrom_lies_on_the_only_sequence(drawn):
    depths = "pos,base,depth\n" + "".join(f"{at},A,{at % 7}\n" for at in range(1, 90))
    figure = drawn({"a.fa": f">pOne\n{bases(3000)}\n", "a.csv": depths})
    assert ("the rows are on pOne" in figure.said, "a.csv" in figure.paths) == (True, True)


def test_a_large_plasmid_names_only_its_genes_with_symbols(drawn):
    features = [("CDS", f"{at * 1000 + 1}..{at * 1000 + 900}", f"product=protein {at}") for at in range(120)]
    source = ("source", "1..130000", "plasmid=pBig")
    figure = drawn({"a.gb": genbank([source, *features, ("CDS", "125001..125900", "gene=merA")], 130_000)})
    assert (figure.recipe, "merA" in figure.words, "protein 5" in figure.words) == ("plasmid", True, False)


def test_another_animals_mitochondrion_is_not_the_human_one(drawn):
    gff = "##gff-version 3\n##sequence-region MT 1 16610\nMT\t.\tD_loop\t1\t950\t.\t+\t.\tID=d\n"
    assert "specified in a.gff3" in drawn({"a.gff3": gff}).said


def test_hits_near_the_start_of_every_chromosome_are_not_on_a_larger_genome(drawn):
    rows = "".join(f"m{at},{at},{at * 900_000},1e-9\n" for at in range(3, 9))
    assert "Genome unknown" in drawn({"a.csv": "SNP,Chr,Pos,P.value\n" + rows}).said


def test_counts_with_no_header_are_not_intervals(drawn):
    rows = [f"gene{row} " + " ".join(str((row * column * 7) % 31 + 200) for column in range(1, 6)) for row in range(40)]
    assert drawn({"a.txt": "\n".join(rows)}).recipe == "heatmap"


@pytest.mark.parametrize(("header", "cells"), [("geneID", ["11/12/13"] * 9), ("Genes", ["A;B", *"CDEFGHIJ"])])
def test_the_genes_of_terms_may_be_numbers_or_mostly_single(drawn, header, cells):
    rows = [f"term {at},3/90,0.0{at + 1},{cell}" for at, cell in enumerate(cells)]
    assert drawn({"a.csv": "\n".join([f"Description,GeneRatio,p.adjust,{header}", *rows])}).recipe == "chord"


def test_a_tree_from_paml_matches_names_with_spaces(drawn):
    tree = "4  1\n((Zea_mays,Oryza_sativa)#1,(Vitis_vinifera,Glycine_max));\n"
    table = "species,genes\nZea mays,39\nOryza sativa,35\nVitis vinifera,30\nGlycine max,55\n"
    figure = drawn({"a.nwk": tree, "a.csv": table})
    assert ("a.csv" in figure.paths, "warning" in figure.said) == (True, False)


def test_unmapped_reads_get_a_warning(drawn):
    sam = "@HD\tVN:1.6\n@SQ\tSN:p\tLN:5000\nr\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n"
    assert "no record of this file has a position" in drawn({"a.sam": sam}).said


def test_a_long_database_name_is_shown_as_its_accession(drawn):
    assert "CP000001.1" in drawn({"a.bed": "gi|123456789|gb|CP000001.1|\t5\t900\nother\t5\t900\n"}).words


@pytest.mark.parametrize(
    ("header", "name"), [("country,year,migrants", "Tonga"), ("subject,bitscore,cov", "NC_000913")]
)
def test_a_number_beside_a_name_is_not_a_position(here, header, name):
    rows = "".join(f"{name},{2000 + at},{at % 7}.5\n" for at in range(20))
    result = run("draw", *saved({"a.csv": f"{header}\n{rows}"}))
    assert (result.exit_code, "no recipe fits" in result.stderr) == (1, True)


def test_exported_plasmids_are_told_apart_and_named_after_their_files(drawn):
    def exported(length):
        record = genbank([("CDS", "1..900", "label=AmpR")], length)
        return record.replace(record.split()[1], "Exported")

    words = drawn({"pOne.gb": exported(3000), "pTwo.gb": exported(4000)}).words
    assert ("pOne" in words, "pTwo" in words, "Exported" in words) == (True, True, False)


def test_flybases_name_for_the_mitochondrion_is_known(drawn):
    figure = drawn({"a.bed": "2L\t5\t900\nmitochondrion_genome\t5\t900\n"}, "--genome", "dm6")
    assert "no sector is named" not in figure.said


def test_cbioportals_structural_variants_are_a_tumours(drawn):
    figure = drawn({}, named=[SAMPLES / "data_sv.txt"])
    assert (figure.recipe, {"INV", "TRA", "2 samples"} <= set(figure.words)) == ("tumour", True)


def test_half_a_matrix_of_distances_is_not_flows(drawn):
    rows = [f"s{row}," + ",".join(f"0.0{row + at}" if at < row else "" for at in range(6)) for row in range(6)]
    assert drawn({"a.csv": "\n".join(["name," + ",".join(f"s{at}" for at in range(6)), *rows])}).recipe == "heatmap"


@pytest.mark.parametrize(
    "text",
    [
        "strain,seq_name,host,lat\nx,y,pea,1.5\n" + "".join(f"s{at},s{at},pea,{at}.5\n" for at in range(9)),
        "".join(f"None\tNC_000001.1\t(1, 2)\t(3, 4)\t{at * 977 % 5000 + 300}\n" for at in range(30)),
    ],
    ids=["two ids", "a length far from the name"],
)
def test_a_table_of_records_is_not_drawn(here, text):
    result = run("draw", *saved({"a.txt": text}))
    assert (result.exit_code, "no recipe fits" in result.stderr) == (1, True)


def test_numbered_samples_may_have_gaps(drawn):
    numbers = [each for each in range(1, 30) if each % 9]
    rows = [f"trait{name}," + ",".join(str((row * each) % 7) for each in numbers) for row, name in enumerate("abcd", 1)]
    assert "id" not in drawn({"a.csv": "\n".join(["id," + ",".join(map(str, numbers)), *rows])}).words


def test_a_score_of_zero_in_every_row_is_not_a_value(drawn):
    assert "one mark" in drawn({"a.csv": "contig,start,end,score\ncA,1,90,0\ncA,100,190,0\n"}).said


def test_genotypes_are_not_links_between_their_letters(here):
    rows = [",".join("ABH"[(row * at) % 3] for at in range(1, 50)) for row in range(20)]
    result = run("draw", *saved({"a.csv": "\n".join([",".join(f"m_{at}" for at in range(1, 50)), *rows])}))
    assert (result.exit_code, "'chord'" in result.stderr) == (1, False)


def test_bins_with_a_column_for_each_sample_are_a_heat_map(drawn):
    rows = [
        f"cA\t{at**2}\t{(at + 1) ** 2}\t" + "\t".join(str(at * k % 3 % 2) for k in range(1, 30, 1)) for at in range(20)
    ]
    header = "chr\tstart\tend\t" + "\t".join(f"s{k}" for k in range(1, 30))
    assert "is one ring" in drawn({"a.bed": "\n".join([header, *rows])}).said


def test_a_bacteriums_one_chromosome_is_not_the_first_human_one(drawn):
    rows = "".join(f"m{at},1,{at * 7000},0.{at}\n" for at in range(1, 600))
    assert "Genome unknown" in drawn({"a.csv": "SNP,Chr,Pos,P.value\n" + rows}).said


def test_links_between_the_sectors_of_a_karyotype_are_links(here):
    karyotype = "".join(f"chr - {name} {name} 0 100 white\n" for name in ("lung", "liver", "spleen"))
    files = saved({"k.txt": karyotype, "l.txt": "lung 0 20 liver 0 20\nliver 20 40 spleen 5 30\n"})
    assert "Ribbons" in run("init", *files, "-o", "a.yaml").stderr
    assert "source" not in Path("a.yaml").read_text("utf-8")


def test_a_table_of_which_genomes_have_which_genes_is_a_matrix(drawn):
    rows = [f"group_{row}," + ",".join(str(int((row * at) % 7 < 5)) for at in range(1, 9)) for row in range(30)]
    header = "Gene," + ",".join(f"strain{letter}" for letter in "abcdefgh")
    assert drawn({"a.csv": "\n".join([header, *rows])}).recipe == "heatmap"


def test_many_contigs_beside_a_built_in_genome_have_sectors(drawn):
    rows = (
        f"tig{at}\t90000\t0\t90000\t+\tchrV\t20924180\t{at * 100_000}\t{at * 100_000 + 90_000}\t80000\t90000\t60\n"
        for at in range(70)
    )
    assert drawn({"a.paf": "".join(rows)}).report["layers"][0]["drawn"] == 70


def test_a_matrix_shows_symbols_and_cuts_a_very_long_one(drawn):
    symbols = [*(f"GENE{at}" for at in range(79)), "long_name" * 9]
    rows = [f"ENSG{at},{name},{at % 7}.5,{at % 5}.25,{at}.1" for at, name in enumerate(symbols)]
    words = drawn({"a.csv": "\n".join(["geneID,geneSymbol,s1,s2,s3", *rows])}).words
    assert ("GENE5" in words, "ENSG5" in words, any(word.endswith("…") for word in words)) == (True, False, True)


def test_it_says_when_it_only_assumes_a_circle(drawn):
    assert "drawn closed" in drawn({"a.fa": f">one\n{bases(3000)}\n"}).said
    assert "drawn closed" not in drawn({"a.fa": f">one circular=true\n{bases(3000)}\n"}).said


@pytest.mark.parametrize("header", ["gene,Minimum,Maximum,Length", "gene,hits,p,q"])
def test_places_and_tests_are_not_a_matrix(here, header):
    rows = [f"g{at},{at}.5,{at + 3}.5,{at % 4 + 2}.5" for at in range(9)]
    result = run("draw", *saved({"a.csv": "\n".join([header, *rows])}))
    assert (result.exit_code, "no recipe fits" in result.stderr) == (1, True)


def test_genes_that_are_numbered_along_one_sequence_are_not_chromosomes(here):
    rows = [f"{at},{at}000,{at}900" for at in range(1, 40)]
    result = run("draw", *saved({"a.csv": "\n".join(["ORF No.,Start,End", *rows])}))
    assert (result.exit_code, "no recipe fits" in result.stderr) == (1, True)
