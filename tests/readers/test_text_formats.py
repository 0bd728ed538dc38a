"""Each text format's own sample: what it is taken for, where its rows lie, and how it may be saved."""

import gzip

import pytest

from circspec.diagnostics import CircspecError
from circspec.formats import FORMATS, Source
from circspec.formats.detection import detect
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, LINE, VALUES, Band, Request, Sequence
from tests.readers.text_support import LINK, PLACE, SAMPLES, sample

USUAL = ("cA", 100, 200)
POINT = ("cA", 100, 101)
EXONS = {BLOCK_STARTS: [100, 160], BLOCK_ENDS: [130, 200], "thickStart": 120, "thickEnd": 180, "strand": "+"}
FUSION = {"chrom2": "cB", "start2": 300, "end2": 301, "name": "alpha--beta", "value": 7, "strand": "+", "strand2": "-"}
# File: its format, its number of records, and the first record's place and other columns.
EXPECTED = {
    "karyotype.txt": ("karyotype", 4, ("cA", 0, 1000), {"label": "Alpha", "type": "chr"}),
    "values.txt": ("circos", 3, USUAL, {"value": 0.5}),
    "links.txt": ("links", 2, USUAL, {"start2": 700, "end2": 600, "_option_color": "blue"}),
    "paired_links.txt": ("links", 2, USUAL, {"start2": 700, "end2": 600, "_option_color": "blue", "z": 1}),
    "table.csv": ("table", 4, USUAL, {"name": "café noir", "value": 12.5, "Depth": 12.5}),
    "genes.bed": ("bed", 2, USUAL, {**EXONS, "name": "alpha", "score": 500, "_option_color": "255,0,0"}),
    "items.bedDetail": ("bedDetail", 2, USUAL, {"name": "first item", "ID": "007"}),
    "arrays.bed15": ("bed15", 2, USUAL, {VALUES: [0.5, -1.5, 2]}),
    "signal.bedgraph": ("bedGraph", 2, USUAL, {"value": 0.5}),
    "peaks.narrowPeak": ("narrowPeak", 2, USUAL, {"value": 7.5, "pValue": 12.25, "qValue": None, "peak": 40}),
    "peaks.broadPeak": ("broadPeak", 2, USUAL, {"value": 7.5, "qValue": None, "strand": None}),
    "peaks.gappedPeak": ("gappedPeak", 2, USUAL, {"value": 7.5, BLOCK_STARTS: [100, 150], BLOCK_ENDS: [101, 200]}),
    "elements.rnaElements": ("rnaElements", 2, USUAL, {"value": 7.5, "signif": 0.01, "score2": 44}),
    "reads.tagAlign": ("tagAlign", 2, USUAL, {"sequence": "ACGTTGCAACGTAA", "score": 1000, "strand": "+"}),
    "reads.pairedTagAlign": ("pairedTagAlign", 2, USUAL, {"name": "pair1", "seq2": "GGATCCAT"}),
    "peptides.peptideMapping": ("peptideMapping", 2, USUAL, {"name": "MKWLLPEEK", "rawScore": 55.5}),
    "variants.pgSnp": ("pgSnp", 2, USUAL, {"name": "A/G", "alleleCount": 2, "alleleFreq": "12,30"}),
    "steps.wig": ("wig", 4, USUAL, {"value": 0.5}),
    "pairs.bedpe": ("bedpe", 2, USUAL, {"chrom2": "cB", "start2": 300, "name": "sv1", "score": 12, "strand2": "-"}),
    "genes.gff3": ("gff3", 4, USUAL, {"name": "alpha", "ID": "1", "Note": "one; two, café", "copies": 2}),
    "genes.gtf": ("gtf", 2, USUAL, {"name": "alpha", "type": "exon", "exon_number": 1, "tag": "a,b"}),
    "genes.gff2": ("gff2", 2, USUAL, {"name": "touch1", "score": 500}),
    "genes.genePred": ("genePred", 2, USUAL, {**EXONS, "name": "t1"}),
    "genes.genePredExt": ("genePredExt", 2, USUAL, {**EXONS, "name": "t1", "name2": "alpha"}),
    "genes.refFlat": ("refFlat", 2, USUAL, {**EXONS, "name": "alpha", "transcript_id": "t1"}),
    "bands.cytoBand": ("cytoBand", 3, USUAL, {"name": "p1", "gieStain": "gneg"}),
    "genome.sizes": ("chrom.sizes", 2, ("cA", 0, 1000), {}),
    "genome.fa.fai": ("fai", 2, ("cA", 0, 1000), {"offset": 4}),
    "segments.seg": ("seg", 2, USUAL, {"value": 0.25, "seg.mean": 0.25, "sample": "s1"}),
    "segments.cns": ("cnvkit", 2, USUAL, {"value": 0.25, "log2": 0.25, "name": "alpha,beta", "depth": 80.5}),
    "star_fusion.tsv": ("star-fusion", 2, POINT, FUSION),
    "arriba.tsv": ("arriba", 2, POINT, FUSION),
    "association.txt": ("gwas", 3, POINT, {"value": 2, "P": 0.01, "name": "snp1"}),
    "traits.csv": ("gwas-traits", 3, POINT, {"value": 3, VALUES: [2, 3], "pval_height": 0.01, "name": "snp1"}),
    "depth.txt": ("depth", 24, POINT, {"value": 7}),
}
each_sample = pytest.mark.parametrize("name", EXPECTED)


@each_sample
def test_first_record(name):
    kind, count, place, columns = EXPECTED[name]
    rows = sample(name).rows
    assert detect(Source(SAMPLES / name, name), Request()).name == kind
    assert (rows.height, rows.columns[:3], rows.row(0)[:3]) == (count, list(PLACE), place)
    assert {column: rows.row(0, named=True)[column] for column in columns} == columns


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - {"elements.rnaElements"}))
def test_content_alone_gives_the_same_rows_however_it_is_saved(reader, name):
    text = (SAMPLES / name).read_text(encoding="utf-8")
    saved = gzip.compress(text.rstrip("\n").replace("\n", "\r\n").encode("utf-16"))
    assert reader(saved).rows.equals(sample(name).rows)
    assert reader.codes in ([], ["guessed_format"])


@each_sample
def test_one_based_is_honoured_or_refused(name):
    try:
        written, shifted = (sample(name, one_based=flag).rows for flag in (False, True))
    except CircspecError as fault:
        assert "`one_based`" in str(fault)
    else:
        assert (written["start"][0] - shifted["start"][0], written["end"][0] - shifted["end"][0]) == (1, 0)


@each_sample
def test_a_faulty_position_is_an_error_at_its_line(reader, name):
    rows = sample(name).rows
    lines = (SAMPLES / name).read_text(encoding="utf-8").split("\n")
    number = rows[LINE][-1]
    written = [str(rows[column][-1] + shift) for column, shift in (("end", 0), ("start", 1))]
    wrong = next((word for word in written if word in lines[number - 1]), lines[number - 1])
    lines[number - 1] = lines[number - 1].replace(wrong, wrong + "x!")
    assert reader.error("\n".join(lines), name=name).place.line == number


def test_a_shape_that_a_format_lacks_is_an_error_that_lists_its_shapes(reader):
    fault = reader.error((SAMPLES / "genes.gtf").read_bytes(), shape="links")
    assert "intervals or sectors" in fault.hint


def test_format_names_ignore_case_and_a_typo_gets_a_suggestion(reader):
    assert reader.rows("cA 1 2 x\n", "name", format="BED4") == [("x",)]
    assert "narrowPeak" in reader.error("cA 1 2\n", format="narowpeak").hint
    assert all(name == each.name for name, each in FORMATS.items())


def test_wig_steps_spans_and_graph_lines(reader):
    expected = [("cA", 100, 200, 0.5), ("cA", 250, 350, 1.5), ("cB", 10, 11, -2), ("cB", 20, 21, 4)]
    assert sample("steps.wig").rows.select(*PLACE, "value").rows() == expected
    assert reader.rows("variableStep chrom=cA\n5 1\ncB 7 9 2\n") == [("cA", 4, 5), ("cB", 7, 9)]
    assert reader.error("fixedStep chrom=cA start=1\n1\n5 2\n").place.line == 3
    assert "start" in reader.error("fixedStep chrom=cA step=5\n1\n").message
    assert reader.error("3\n", name="a.wig").place.line == 1


def test_microarray_scores_go_to_their_experiments():
    table = sample("arrays.bed15")
    assert (table.value_names, table.rows[VALUES][1].to_list()) == (("root", "leaf", "seed"), [None, None, 4])


def test_bed_colours_follow_each_track_line(reader):
    text = (
        "track name=a useScore=1\ncA 0 5 x 166 +\ncA 0 5 x 167 +\ncA 0 5 x 945 +\n"
        'track name=b\nvisibility=2 colorByStrand="255,0,0 0,0,255"\ncA 0 5 x 0 +\ncA 0 5 x 0 -\ncA 0 5 x 0 .\n'
    )
    colors = reader(text).rows["_option_color"].to_list()
    assert colors == ["227,227,227", "198,198,198", "0,0,0", "255,0,0", "0,0,255", None]
    assert "_option_color" not in reader("track itemRgb=Off\ncA 0 5 x 0 + 0 5 9,9,9\n").rows.columns
    assert reader.rows("cA 0 5 x 0 + 0 5 16711935\n", "_option_color") == [("255,0,255",)]


def test_bed_further_columns_bin_and_mosdepth(reader):
    assert reader.rows("cA\t0\t5\tx\t1\t+\tgene\t0.5\n", "column7", "column8") == [("gene", 0.5)]
    assert reader.rows("585\tcA\t10\t50\tx\t1\t+\n", *PLACE, "name") == [("cA", 10, 50, "x")]
    assert reader.rows("cA\t0\t5\tx\t3.5\n", "name", "value", name="s.regions.bed") == [("x", 3.5)]
    assert reader.rows("cA\t0\t5\t3.5\n", "value", name="s.bed") == [(3.5,)]
    assert "value" not in reader("cA\t0\t5\tx\n", name="s.bed", fourth="value").rows.columns
    assert reader.rows("chrom\tstart\tend\tgc\ncA\t0\t5\t0.4\n", "gc", "value", name="s.bed") == [(0.4, 0.4)]


def test_a_line_cut_short_is_an_error(reader):
    for name in ("genes.bed", "peaks.narrowPeak", "genes.genePred", "genes.gff2"):
        text = (SAMPLES / name).read_text().rstrip().rsplit("\t", 1)[0]
        assert reader.error(text, name=name).place.line == 2


def test_bedpe_counts_pairs_with_an_unknown_end(reader):
    table = reader("cA\t1\t2\tcB\t3\t4\ta\t1\t+\t-\ncA\t1\t2\t.\t-1\t-1\tb\t1\t+\t.\n", shape="links")
    assert (table.rows.height, table.skipped, reader.codes[0]) == (1, {"no_position": 1}, "no_position")


def test_juicer_loops(reader):
    text = "#chr1\tx1\tx2\tchr2\ty1\ty2\tobserved\n# made up\n1\t10\t20\t1\t50\t60\t7\n"
    assert reader.rows(text, *LINK, "observed") == [("1", 10, 20, "1", 50, 60, 7)]


def test_gff_lengths_are_stated_or_guessed_with_a_warning(reader):
    table = reader((SAMPLES / "genes.gff3").read_bytes(), shape="sectors")
    assert table.sequences == (Sequence("cA", 1000, circular=True), Sequence("cB", 20))
    assert reader.codes == ["guessed_length"]
    assert sample("genes.gff3").rows.row(2)[:3] == ("cA", 950, 1050)


def test_gff_with_fasta_gives_bases(reader):
    text = "##gff-version 3\ncA\tx\tgene\t1\t4\t.\t+\t.\tID=g\n##FASTA\n>cA first\nACGT\nAC\n>cB\nGG\n"
    table = reader(text, shape="bases")
    assert list(table.bases()) == [("cA", 0, b"ACGTAC"), ("cB", 0, b"GG")]
    assert [(each.name, each.end) for each in table.sequences] == [("cA", 6), ("cB", 2)]
    assert reader(text).rows.height == 1


def test_gff_attributes_never_displace_standard_columns(reader):
    text = "cA x gene 5 9 . + . ID=g;start=77;type=odd;product=two words\n"
    assert reader.rows(text, "start", "type", "file_start", "product") == [(4, "gene", 77, "two words")]
    assert sample("genes.gtf").rows["note"].to_list() == [None, "one; two"]


def test_columns_applies_to_known_formats(reader):
    assert sample("genes.bed", columns={"value": "score"}).rows["value"].to_list() == [500, 0]
    assert sample("genes.bed", columns={"value": 5}).rows["value"].to_list() == [500, 0]
    assert sample("genes.gff3", columns={"value": "copies", "name": "ID"}).rows.row(0)[3:5] == (2.0, "1")
    assert sample("peaks.narrowPeak", columns={"value": "pValue"}).rows["value"].to_list() == [12.25, None]
    assert "score" in reader.error("cA 1 2 x 5 +\n", columns={"value": "scor"}).hint


def test_bands_give_lengths(reader):
    first, second = sample("bands.cytoBand", shape="sectors").sequences
    assert (first.end, first.bands[1], second.end) == (1000, Band(200, 1000, "q1", "acen"), 800)
    (only,) = reader("band cA p p 0 40 gneg\nband cA q q 40 90 acen\n", shape="sectors").sequences
    assert (only.name, only.end, len(only.bands)) == ("cA", 90, 2)


def test_fusions_as_intervals_label_both_partners():
    rows = sample("arriba.tsv", shape="intervals").rows
    assert rows.select("chrom", "start", "name").rows()[:2] == [("cA", 100, "alpha"), ("cB", 300, "beta")]


def test_seg_from_zero_and_under_a_sam_header(reader):
    assert reader.rows("Sample\tChromosome\tStart\tEnd\tSegment_Mean\ns\t1\t0\t50\t0.1\n") == [("1", 0, 50)]
    text = "@HD\tVN:1.6\n@SQ\tSN:cA\tLN:99\nCONTIG\tSTART\tEND\tMEAN_LOG2_COPY_RATIO\ncA\t1\t50\t0.1\n"
    assert reader.rows(text, *PLACE, "value") == [("cA", 0, 50, 0.1)]


@pytest.mark.parametrize(
    "text",
    [
        "#CHROM\tPOS\tID\tREF\tALT\tTEST\tP\n1\t101\tv\tA\tG\tADD\t1e-3\n",
        "CHROM GENPOS ID ALLELE0 A1FREQ LOG10P EXTRA\n1 101 v A 0.2 3 NA\n",
        "SNP\tCHR\tBP\tGENPOS\tP_BOLT_LMM_INF\nv\t1\t101\t0.01\t1.0E-03\n",
        "chromosome\tbase_pair_location\trsid\tp_value\n1\t101\tv\t0.001\n",
        "chr\trs\tps\tbeta\tp_wald\n1\tv\t101\t0.5\t1e-03\n",
        "MarkerName\tAllele1\tP-value\n1:101:A:G\ta\t0.001\n",
        "SNP;Chr;Pos;P\nv;1;101;0,001\n",
    ],
)
def test_association_tools(reader, text):
    assert reader.rows(text, *PLACE, "value") == [("1", 100, 101, pytest.approx(3))]


def test_p_values_at_the_limits(reader):
    assert sample("association.txt").rows["value"].to_list() == [2, pytest.approx(399.699, abs=1e-3), None]
    table = reader("CHR BP P\n1 5 0\n1 6 0.01\nNA NA 0.5\n")
    assert (table.rows["value"].to_list(), reader.codes) == ([2, 2], ["no_position", "zero_p"])
    assert reader.error("CHR BP P\n1 5 0.1\n1 6 0.2\n1 7 12\n").place.line == 4
