"""What `draw` leaves out, it names; and what belongs together, it joins. All the data is made up."""

import random
import re

import pytest

from circspec.formats.text.headers import find_link_ends
from tests.recipes.made_up import bases

GENES = ["cox1", "cox2", "cob", "nad1", "nad2", "atp6"]
MITOS = "##gff-version 3\n" + "".join(
    f"m1\tmitos\tgene\t{at * 500 + 1}\t{at * 500 + 480}\t.\t+\t.\tName={name};Name={name}\n"
    for at, name in enumerate(GENES)
)
TREE = "((a:1,b:1):1,(c:1,d:2):1);"


def test_the_only_sequence_of_a_fasta_file_is_the_annotated_one_if_the_lengths_fit(drawn):
    figure = drawn({"a.gff": MITOS, "a.fa": f">m.1\n{bases(3000)}\n"})
    assert (figure.recipe, figure.paths) == ("mitochondrion", {"a.gff", "a.fa"})
    assert "'m.1' is taken for 'm1'" in figure.said


def test_a_fasta_file_of_another_sequence_gets_a_warning(drawn):
    declared = MITOS.replace("\n", "\n##sequence-region m1 1 3000\n", 1)
    said = drawn({"a.gff": declared, "a.fa": f">other\n{bases(3002)}\n"}).said
    assert "warning: this file is not used: it has other (3,002 bp), but the figure has m1 (3,000 bp)" in said
    assert "There are no GC rings" in said


def test_columns_of_traits_that_get_no_ring_are_named(drawn):
    rows = "".join(
        f"{leaf}," + ",".join(str((at + 2) * 40**n) for n in range(6)) + "\n" for at, leaf in enumerate("abcd")
    )
    assert "not drawn: t, u" in drawn({"a.nwk": TREE, "a.csv": "leaf,p,q,r,s,t,u\n" + rows}).said


def test_whole_numbers_with_no_header_are_traits_of_leaves(drawn):
    figure = drawn({"a.nwk": TREE, "a.txt": "a\t7371935\t6986\nb\t7267502\t6826\nc\t6874104\t6437\nd\t5874104\t5437\n"})
    assert ("a.txt" in figure.paths, "warning" in figure.said) == (True, False)


def test_each_unnamed_column_of_numbers_gets_a_ring(drawn):
    rows = "".join(f"cA\t{at * 997 + 5}\t0.{at % 7}1\t0.{at % 5}3\t0.0{at % 3}2\n" for at in range(30))
    figure = drawn({"fst.txt": rows})
    assert [(layer["drawn"], layer["dropped"]) for layer in figure.report["layers"]] == [(30, {})] * 3


@pytest.mark.parametrize("samples", [("s1", "s2", "s3"), (2007, 2008, 2009)])
def test_a_column_that_tells_apart_the_rows_at_each_place_names_the_samples(drawn, samples):
    rows = [f"{own},cA,{at * 100},{at * 100 + 100},{at % 7}.5" for own in samples for at in range(12)]
    figure = drawn({"a.csv": "\n".join(["i,chrom,start,end,depth", *rows])})
    assert ({str(own) for own in samples} <= set(figure.words), len(figure.report["layers"])) == (True, 1)


def test_rings_that_are_named_after_one_column_are_told_apart(drawn):
    table = "CHROM\tBIN_START\tBIN_END\tN_VARIANTS\tPI\ncA\t1\t100\t8\t0.05\ncA\t101\t200\t9\t0.07\n"
    said = drawn({"red.windowed.pi": table, "white.windowed.pi": table}).said
    assert ("PI, red" in said, "PI, white" in said) == (True, True)


def test_the_sectors_of_a_few_markers_start_at_zero(drawn):
    figure = drawn({"a.csv": "chrom,pos,lod\nLG2,31000000,4\nLG1,9000000,5\nLG3,2000000,6\nLG3,8000000,3\n"})
    assert "Each sector ends at its last row" in figure.said


def test_the_names_of_a_matrix_may_be_in_its_second_column(drawn):
    rows = [f"(null),fam{row}," + ",".join(f"{(row * 3 + column) % 11}.5" for column in range(4)) for row in range(9)]
    assert "fam8" in drawn({"a.csv": "\n".join(["Desc,Family,s1,s2,s3,s4", *rows])}).words


def test_a_square_of_flows_needs_no_names_for_its_rows(drawn):
    figure = drawn({"a.csv": "North,East,South,West\n0,7,1,2\n9,0,6,7\n3,4,0,8\n5,1,2,0\n"})
    assert (figure.recipe, figure.report["layers"][0]["drawn"]) == ("chord", 12)


def test_a_protein_that_acts_on_trna_is_not_a_trna_and_a_repeated_name_is_one(here):
    lines = [
        "p\t.\tCDS\t1\t300\t.\t+\t0\tgene=tilS;product=tRNA(Ile)-lysidine synthetase",
        "p\t.\tgene\t401\t900\t.\t+\t.\tID=rpoC1;Name=rpoC1;Name=rpoC1",
        "p\t.\tmRNA\t401\t900\t.\t+\t.\tID=rpoC1;Parent=rpoC1",
        "p\t.\texon\t401\t500\t.\t+\t.\tParent=rpoC1",
        "p\t.\texon\t801\t900\t.\t+\t.\tParent=rpoC1",
    ]
    spec = "tracks: [{type: genes, data: a.gff3, color: {field: gene_class}, label: gene_label}]"
    built = here(spec, a_gff3="\n".join(["##gff-version 3", *lines, ""]))
    rows = built.build.compiled.circles[0].circle.layers[0].data.rows
    assert rows.select("gene_label", "gene_class").rows() == [("tilS", "other genes"), ("rpoC1", "RNA polymerase")]


def test_an_annotation_of_another_version_gets_a_warning(drawn):
    declared = MITOS.replace("\n", "\n##sequence-region m1 1 3000\n", 1)
    assert (
        "m1 has 3,000 bp here, but 3,200 bp in a.fa" in drawn({"a.gff": declared, "a.fa": f">m1\n{bases(3200)}\n"}).said
    )


def test_a_table_of_twelve_columns_of_abundances_is_not_blast_and_its_rows_are_named_by_their_last_rank(drawn):
    rows = [
        f"k__B|g__G{at},2|{at}," + ",".join([f"{at}.5", *f"{at}21{at - 1}032", "0.5", f"{at}.5"]) for at in range(1, 9)
    ]
    figure = drawn({"a.csv": "\n".join(["clade,taxa," + ",".join(f"s{at}" for at in range(10)), *rows])})
    assert (figure.recipe, "g__G3" in figure.words) == ("heatmap", True)


def test_a_long_table_of_unlike_statistics_gets_a_ring_for_each_and_none_for_the_middles(drawn):
    kinds = {"pi": 0.001, "tajima": 2}
    rows = [
        f"cA,{at}50,{at}00,{at}99,{kind},{size * (at % 5 + 1)}" for kind, size in kinds.items() for at in range(1, 30)
    ]
    figure = drawn({"a.csv": "\n".join(["chrom,x,window_start,window_stop,kind,stat", *rows])})
    assert [layer["drawn"] for layer in figure.report["layers"]] == [29, 29]
    assert set(kinds) <= set(figure.words)


def test_features_that_are_not_genes_are_named_if_they_are_left_out(drawn):
    assert "are not drawn: 1 stem_loop" in drawn({"a.gff": MITOS + "m1\t.\tstem_loop\t5\t50\t.\t+\t.\tID=s\n"}).said


def test_a_cohort_with_no_genes_has_no_labels(drawn):
    header = "Chromosome\tStart_position\tEnd_position\tReference_Allele\tTumor_Seq_Allele2\tTumor_Sample_Barcode\n"
    figure = drawn({"a.maf": header + "".join(f"1\t{at}000\t{at}000\tC\tT\tP{at}\n" for at in range(1, 31))})
    assert ("Mutations of 30 samples" in figure.words, len(figure.report["layers"])) == (True, 1)


def test_many_deletions_and_duplications_are_drawn_as_segments(drawn):
    header = "##fileformat=VCFv4.2\n##contig=<ID=c,length=5000000>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    calls = ((at * 100_000 + 1, ("DEL", "DUP")[at % 2]) for at in range(40))
    rows = "".join(f"c\t{at}\t.\tN\t<{kind}>\t.\tPASS\tSVTYPE={kind};END={at + 50_000}\n" for at, kind in calls)
    figure = drawn({"a.vcf": header + rows})
    assert ("Each tile is a loss or a gain" in figure.said, figure.report["layers"][0]["drawn"]) == (True, 40)


def test_a_list_of_hits_gets_no_threshold_from_its_own_length(drawn):
    rows = "".join(f"m{at},LG{at % 3},{at * 997 + 1},1e-{6 + at % 5}\n" for at in range(2500))
    assert "P < 5 × 10⁻⁸" in drawn({"a.csv": "SNP,CHR,BP,P\n" + rows}).words


def test_the_count_of_a_term_is_not_the_width_of_its_chords(drawn):
    table = "Description,p.adjust,geneID,Count\ngrowth,0.01,A/B/C,{}\ndeath,0.02,B/C/D,3\n"
    assert drawn({"a.csv": table.format(300)}).svg == drawn({"a.csv": table.format(3)}).svg


def test_fusions_may_be_only_names(drawn):
    figure = drawn({"a.csv": "fusion,cases\nBCR::ABL1,5\nEML4--ALK,3\nETV6::RUNX1,4\n"})
    assert (figure.recipe, {"BCR", "ALK", "RUNX1"} <= set(figure.words)) == ("fusions", True)


STRIP = "DATASET_COLORSTRIP\n# made up\nSEPARATOR TAB\nDATASET_LABEL\tHost\nLEGEND_COLORS\t#F00\t#00f\n"
STRIP += "LEGEND_LABELS\tcow\tpig\nDATA\na\t#f00\nb\t#f00\nc\t#00f\t \nd\t#0f0\tpig\n"
BARS = "DATASET_SIMPLEBAR\nSEPARATOR COMMA\nDATASET_LABEL,Genes\nCOLOR,#000\nDATA\na,4\nb,7.5\nc,9\nd,2\n"


def test_annotation_files_for_itol_are_traits_of_the_leaves(drawn):
    figure = drawn({"t.nwk": TREE, "host.txt": STRIP, "genes.txt": BARS})
    assert {"Host", "cow", "pig", "Genes"} <= set(figure.words)
    assert "warning" not in figure.said


def test_a_comparison_with_no_reference_is_on_the_queries_if_the_files_share_them(drawn):
    row = "ref\t{}1\t95\t1000\t1\t0\t{}001\t{}999\t50001\t50999\t0\t100\n"
    files = {f"{name}.blastn": "".join(row.format(name, at, at) for at in range(1, 9)) for name in "ab"}
    figure = drawn(files)
    assert not {"a1", "b1"} & set(figure.words)
    assert [layer["drawn"] for layer in figure.report["layers"]] == [8, 8]


def test_the_anchors_of_a_third_genome_are_not_mixed_into_the_figure(drawn):
    beds = {f"{name}.bed": "".join(f"c1\t{at}000\t{at}900\t{name}{at}\n" for at in range(1, 7)) for name in "abc"}
    anchors = {
        f"{one}.{other}.anchors": "###\n" + "".join(f"{one}{at}\t{other}{at}\t50\n" for at in range(1, count))
        for one, other, count in (("a", "b", 7), ("b", "c", 5))
    }
    figure = drawn(anchors | beds)
    assert (figure.recipe, [layer["drawn"] for layer in figure.report["layers"]]) == ("synteny", [6])
    assert "compares a genome that is not in the figure" in figure.said


def test_the_match_of_a_sequence_with_itself_is_no_ribbon(drawn):
    row = "s\t9000\t{}\t{}\t+\ts\t9000\t{}\t{}\t400\t500\t60\n"
    figure = drawn({"a.paf": row.format(0, 9000, 0, 9000) + row.format(100, 600, 5000, 5500)})
    assert figure.report["layers"][0]["drawn"] == 1


def test_a_table_of_genes_gets_arrows_and_no_ring_for_a_constant(drawn):
    rows = "".join(f"22.1,c,{at}000,{at}900,{'+-'[at % 2]},enzyme {at}\n" for at in range(1, 41))
    figure = drawn({"a.csv": "release,chrom,start,end,strand,product\n" + rows})
    assert ("Genes are drawn as arrows" in figure.said, len(figure.report["layers"])) == (True, 1)


def test_the_rare_counts_of_a_sparse_matrix_are_its_signal_and_not_outliers(drawn):
    rows = [["0"] * 60 for _ in range(40)]
    for at, row in enumerate(rows):
        row[at], row[(at * 7 + 1) % 60] = str(100 + at), str(at % 4 * 70)
    lines = [",".join(["otu", *(f"s{at}" for at in range(60))])]
    lines += [",".join([f"o{at}", *row]) for at, row in enumerate(rows)]
    figure = drawn({"a.csv": "\n".join(lines)})
    assert ("z-score" in figure.words, "0" in figure.words, "clamped" in figure.said) == (True, True, False)


def test_ends_are_found_under_any_header(drawn):
    rows = "".join(f"c\t{at}000\t{at}900\t{at % 7}.5\n" for at in range(1, 9))
    figure = drawn({"a.txt": "Chromosome\tStart\tFinal\tExpression\n" + rows})
    assert ("the ends are read from Final" in figure.said, len(figure.report["layers"])) == (True, 1)


@pytest.mark.parametrize(
    "header", ["G1Chromosome,G1Start,G1Final,G2Chromosome,G2Start,G2Final", "Sp_1,Start_1,End_1,Sp_2,Start_2,End_2"]
)
def test_columns_that_differ_in_a_1_and_a_2_are_the_ends_of_links(drawn, header):
    rows = "".join(f"a,{at}000,{at}900,b,{at}100,{at}800\n" for at in range(1, 9))
    figure = drawn({"a.csv": f"{header}\n{rows}"})
    assert (figure.report["layers"][-1]["id"], figure.report["layers"][-1]["drawn"]) == ("link1", 8)


def test_a_list_of_variants_gets_no_ring_for_a_number_that_most_of_them_lack(drawn):
    rows = "".join(
        f"c,{at}000,A,T,{at if at % 4 == 0 else 'NA'},{at if at % 5 == 0 else 'NA'}\n" for at in range(1, 41)
    )
    figure = drawn({"a.csv": "chr,start,ref,alt,stars,reviews\n" + rows})
    assert [layer["drawn"] for layer in figure.report["layers"]] == [40]


@pytest.mark.parametrize("ends", ["Cgig_scaf,Cgig_pos,Medu_scaf,Medu_pos", "chrL,startL,chrR,startR"])
def test_columns_with_two_marks_are_the_ends_of_links(drawn, ends):
    rows = "".join(f"g{at},a,{at}000,b,{at}100,{at % 3}\n" for at in range(1, 9))
    figure = drawn({"a.csv": f"gene,{ends},rank\n" + rows})
    assert [(layer["id"], layer["drawn"]) for layer in figure.report["layers"]] == [("link1", 8)]


@pytest.mark.parametrize("sample", ["", "s1\t"])
def test_a_segment_mean_that_counts_copies_is_no_log_ratio(drawn, sample):
    header = ("Sample\t" if sample else "") + "Chromosome\tStart\tEnd\tNum.Probes\tSegment.Mean\n"
    means = [2.0, 1.9, 3.2, 2.1, 0.9, 2.0]
    rows = "".join(f"{sample}chr1\t{at}0000001\t{at}9000000\t50\t{mean}\n" for at, mean in enumerate(means, 1))
    figure = drawn({"a.txt": header + rows})
    assert ("#2166ac" in figure.svg, "log ratio" in figure.said, "Copy ratio (log₂)" in figure.words) == (
        True,
        False,
        False,
    )


def test_p_values_of_a_plain_table_are_drawn_as_logarithms(drawn):
    rows = "".join(f"c,{at}000,1e-{at % 9 + 1},{at % 2}\n" for at in range(1, 30))
    figure = drawn({"a.csv": "chrom,start,TWAS.P,novel\n" + rows})
    assert ("smaller p-value" in figure.said, len(figure.report["layers"])) == (True, 1)


def test_short_repeats_do_not_hide_the_long_alignments(drawn):
    row = "q\t4000000\t{}\t{}\t+\tt\t4100000\t{}\t{}\t90\t100\t60\n"
    long = "".join(row.format(at, at + 390_000, at, at + 390_000) for at in range(0, 4_000_000, 400_000))
    short = "".join(
        row.format(at * 997, at * 997 + 200, at * 7919 % 3_900_000, at * 7919 % 3_900_000 + 200) for at in range(3100)
    )
    figure = drawn({"a.paf": long + short})
    assert ("Only the 500 longest" in figure.said, figure.report["layers"][0]["drawn"]) == (True, 500)


def test_scores_that_are_not_numbers_do_not_stop_an_annotation(drawn):
    figure = drawn({"a.gff": MITOS.replace("480\t.", "480\t9/3")})
    assert ("found '9/3'" in figure.said, figure.report["layers"][0]["drawn"]) == (True, 6)


def test_leads_have_the_genes_of_their_file_if_no_genome_gives_any(drawn):
    rows = "".join(f"m{at},LG{at % 3},{at}0000000,1e-{at + 8},G{at}\n" for at in range(1, 9))
    assert {"G1", "G8"} <= set(drawn({"a.csv": "SNP,CHR,BP,P,gene\n" + rows}).words)


def test_the_longest_of_many_sequences_are_in_the_order_of_their_numbers(drawn):
    sizes = {"c10": 9000, "c2": 8000, "c1": 7000} | {f"s{at}": 20 for at in range(80)}
    figure = drawn({"a.bed": "".join(f"{name}\t{at}\t{size - at}\n" for name, size in sizes.items() for at in (1, 5))})
    across = {name: float(x) for x, name in re.findall(r'<text x="([\d.]+)"[^>]*>(c\d+)<', figure.svg)}
    assert across["c1"] > across["c2"] > across["c10"]


def test_scattered_repeats_are_not_joined_into_ribbons(drawn):
    row = "q\t10000000\t{}\t{}\t+\t{}\t10100000\t{}\t{}\t90\t100\t60\n"
    places = random.Random(1)
    pairs = [(at, "t1", at) for at in range(0, 9_000_000, 3000)]
    pairs += [(places.randrange(9_000_000), "t2", places.randrange(9_000_000)) for _ in range(60_000)]
    figure = drawn({"a.paf": "".join(row.format(at, at + 500, name, to, to + 500) for at, name, to in pairs)})
    assert 3000 <= figure.report["layers"][0]["drawn"] < 4000


def test_an_id_and_a_label_of_each_leaf_are_no_link(drawn):
    figure = drawn({"t.nwk": TREE, "a.csv": "strain,name,host\na,a,cow\nb,b,cow\nc,C 1,pig\nd,D 1,pig\n"})
    assert {"cow", "pig"} <= set(figure.words)


def test_a_few_mutations_have_their_genes(drawn):
    header = "Hugo_Symbol\tChromosome\tStart_position\tEnd_position\t"
    header += "Reference_Allele\tTumor_Seq_Allele2\tTumor_Sample_Barcode\n"
    figure = drawn({"a.maf": header + "".join(f"G{at}\t{at}\t5000\t5000\tC\tT\tP1\n" for at in range(1, 9))})
    assert {"G1", "G8"} <= set(figure.words)


def test_the_output_of_bedtools_coverage_is_one_ring(drawn):
    rows = "".join(f"c\t{at}000\t{at + 1}000\t{at % 5}\t{at * 20}\t1000\t{at / 50}\n" for at in range(1, 40))
    assert len(drawn({"a.tsv": rows}).report["layers"]) == 1


def test_positions_that_run_across_chromosomes_are_not_used(drawn):
    rows = "".join(f"m{at},LG{at % 3},{at}000,0.0{at},{at * 1000 + at % 3 * 5_000_000}\n" for at in range(1, 30))
    plain = "".join(line.rpartition(",")[0] + "\n" for line in rows.splitlines())
    figure = drawn({"a.csv": "SNP,CHR,BP,P,POS\n" + rows})
    assert "the positions are read from BP" in figure.said
    assert figure.svg == drawn({"a.csv": "SNP,CHR,BP,P\n" + plain}).svg


def test_one_place_on_two_assemblies_is_no_link():
    assert find_link_ends(["chr_hg19", "pos_hg19", "chr_hg38", "pos_hg38"]) == {}


def test_a_file_of_indels_is_a_ring_and_not_another_sample(drawn):
    header = "##fileformat=VCFv4.2\n##source=strelka\n##contig=<ID=c,length=5000000>\n"
    header += '##INFO=<ID=SOMATIC,Number=0,Type=Flag,Description="x">\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n'
    files = {
        f"somatic.{name}.vcf": header
        + "".join(f"c\t{at}0000\t.\tC\t{alt}\t.\tPASS\tSOMATIC\n" for at in range(1, count))
        for name, alt, count in (("indels", "CA", 4), ("snvs", "T", 9))
    }
    figure = drawn(files)
    assert ("Indels" in figure.words, [layer["drawn"] for layer in figure.report["layers"]]) == (True, [8, 3])


def test_the_p_values_of_genes_are_drawn_and_not_the_sample_size(drawn):
    rows = "".join(f"g{at} c {at}000 {at}900 {5000 + at % 3} {at % 5}.5 1e-{at % 9 + 1}\n" for at in range(1, 30))
    assert "smaller p-value" in drawn({"a.txt": "GENE CHR START STOP N ZSTAT P\n" + rows}).said


def test_a_very_long_term_loses_its_last_words(drawn):
    table = "Description,p.adjust,geneID\n" + "binding of " * 25 + "oxygen,0.01,A/B/C\ndeath,0.02,B/C/D\n"
    svg = drawn({"a.csv": table}).svg
    assert ("…<" in svg, "oxygen</t" in svg) == (True, False)


def test_the_coordinates_of_quast_are_alignments(drawn):
    rows = "".join(
        f"{at}001 {at}900 | {at}101 {at + 1}000 | 900 900 | 99.82 | r q | cs:Z::31*tc:868\n" for at in (1, 5)
    )
    figure = drawn({"a.coords": rows})
    assert (figure.recipe, figure.report["layers"][0]["drawn"]) == ("synteny", 2)


def test_a_circle_that_starts_elsewhere_is_turned_by_its_strand(drawn):
    row = "q\t8000\t{}\t{}\t-\tt\t8100\t{}\t{}\t90\t100\t60\n"
    places = [(at * 1000, (3 - at) % 8 * 1000) for at in range(8)]
    figure = drawn({"a.paf": "".join(row.format(at, at + 900, to, to + 900) for at, to in places)})
    assert "Reversed" not in figure.words
