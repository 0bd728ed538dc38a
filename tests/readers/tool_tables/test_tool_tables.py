"""The tables of particular tools, which are known by name. All data here is made up."""

import pytest

from circspec.formats import Source
from circspec.formats.detection import detect
from circspec.formats.table import OPTION, Request
from tests.readers.text_support import LINK, PLACE, SAMPLES, sample
from tests.support import PLAIN

FORMATS = {
    "mutations.maf": "mutation-maf",
    "data_sv.txt": "cbioportal-sv",
    "chip.map": "plink-map",
    "chip.bim": "plink-bim",
    "repeats.out": "repeatmasker",
    "syri.out": "syri",
    "full_table.tsv": "busco",
    "pileup.bed": "bedMethyl",
    "sample.bismark.cov": "bismark",
    "sample.CpG_report.txt": "bismark",
    "pop.windowed.pi": "vcftools",
    "pop.Tajima.D": "vcftools",
    "tumour.purple.cnv.tsv": "purple",
    "ascat.segments.txt": "ascat",
    "facets.tsv": "facets",
    "tumour_CNVs": "control-freec",
    "tumour_ratio.txt": "control-freec",
    "scores.gistic": "gistic",
    "bakta.tsv": "bakta",
    "amrfinder.tsv": "amrfinder",
    "abricate.tsv": "abricate",
    "features.tbl": "feature-table",
}


def text(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def tabbed(rows):
    return rows.replace("|", "\t")


def rows_of(name, *columns, **keys):
    return sample(name, **keys).rows.select(columns).rows()


@pytest.mark.parametrize(("name", "kind"), FORMATS.items())
def test_a_table_is_known_by_its_content_and_only_a_map_is_a_guess(reader, name, kind):
    named, unnamed = sample(name), reader(text(name))
    assert (named.reading.format.what, named.reading.guessed) == (kind, False)
    assert (unnamed.reading.format.what, unnamed.reading.guessed) == (kind, kind == "plink-map")
    confirmed = reader(text(name), format=kind)
    assert confirmed.rows.equals(named.rows)
    assert not confirmed.reading.guessed


@pytest.mark.parametrize("kind", sorted(set(FORMATS.values())))
def test_another_table_under_a_tools_name_is_an_error_that_says_what_is_expected(reader, kind):
    fault = reader.error("a\tb\n1\t2\n", format=kind)
    assert (fault.place.line, fault.message.startswith("expected")) == (1, True)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("facets.tsv", [("1", 68999, 120000000, 2), ("23", 199999, 150000000, 1)]),
        ("tumour.purple.cnv.tsv", [("cA", 0, 400, 2.9), ("cA", 400, 1000, 1.1)]),
        ("ascat.segments.txt", [("cA", 0, 400, 3), ("cA", 400, 1000, 1)]),
        ("tumour_CNVs", [("cA", 0, 400, 3), ("cA", 600, 1000, 1), ("cB", 100, 200, 0)]),
        (
            "tumour_ratio.txt",
            [("cA", 0, 300, None), ("cA", 300, 600, 1.5), ("cA", 600, 900, 0.5), ("cB", 0, 300, 1.05)],
        ),
        ("scores.gistic", [("1", 1000, 5000, 0.25), ("1", 1000, 9000, 0.125)]),
        ("pileup.bed", [("chr1", 100, 101, 80), ("chr1", 200, 201, 10)]),
        ("sample.bismark.cov", [("cA", 10, 11, 75), ("cA", 24, 25, 33.3333333333333), ("cB", 6, 7, 0)]),
        ("sample.CpG_report.txt", [("cA", 10, 11, 75), ("cA", 11, 12, None), ("cB", 6, 7, 0)]),
        ("pop.windowed.pi", [("cA", 0, 300, 0.002), ("cA", 300, 600, 0.004), ("cB", 600, 900, 0.001)]),
        (
            "pop.Tajima.D",
            [("cA", 299, 599, -0.5), ("cA", 599, 899, 1.25), ("cA", 899, 1199, 0.5), ("cB", 0, 299, 0.75)],
        ),
    ],
)
def test_the_positions_and_the_value(name, expected):
    assert rows_of(name, *PLACE, "value") == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("CHROM|POS|PI\n1|10|0.5\n", (9, 10, 0.5)),
        ("CHROM|POS|WEIR_AND_COCKERHAM_FST\n1|10|-nan\n1|20|0.1\n", (9, 10, None)),
        ("CHROM|BIN_START|BIN_END|N_VARIANTS|WEIGHTED_FST|MEAN_FST\n1|1|50|3|0.25|0.2\n", (0, 50, 0.25)),
        ("CHROM|BIN_START|SNP_COUNT|VARIANTS/KB\n1|500|2|4\n1|1000|0|0\n", (499, 999, 4)),
        ("ID|chrom|loc.start|loc.end|seg|num.mark|cnlr.median|tcn|tcn.em\nS|1|1|50|1|9|0.1|3|4\n", (0, 50, 4)),
        ("chrom|seg|num.mark|cnlr.median|start|end\n1|1|9|0.1|1|50\n", (0, 50, 0.1)),
        ("#chromosome|start|end|copyNumber|bafCount\n1|1|50|2.5|9\n", (0, 50, 2.5)),
        ("chromosome|start|end|gene|minCopyNumber|maxCopyNumber\n1|1|50|G|1.5|3\n", (0, 50, 1.5)),
        ("chr|start|end|copy number|status|WilcoxonRankSumTestPvalue\n1|0|50|3|gain|0.01\n", (0, 50, 3)),
        ("1|0|50|3|gain|somatic|0\n", (0, 50, 3)),
        ("Chromosome|Start|Ratio|MedianRatio|CopyNumber|Gene\n1|11|0.5|0.5|1|1:10-95\n", (10, 95, 0.5)),
        ("Sample|Chromosome|Start.bp|End.bp|Num.Markers|Seg.CN\nS|1|1|50|9|-0.5\n", (0, 50, -0.5)),
        (
            "Unique Name|Descriptor|Wide Peak Limits|q values\nDeletion Peak 1|1p1|chr1:11-50(probes 1:9)  |0.01\n"
            "Deletion Peak 1 - CN values|1p1|chr1:11-50(probes 1:9)  |0.01\n",
            (10, 50, 2),
        ),
    ],
)
def test_the_other_layouts(reader, content, expected):
    assert reader.rows(tabbed(content), "start", "end", "value")[0] == pytest.approx(expected)


def test_ascatngs_with_no_header_is_known_by_its_name(reader):
    rows = reader.rows("1,1,11,50,2,1,5,2\n2,X,1,90,2,1,1,0\n", *PLACE, "value", name="t.copynumber.caveman.csv")
    assert rows == [("1", 10, 50, 5), ("X", 0, 90, 1)]


def test_columns_and_one_based_override_what_the_format_defines():
    assert rows_of("ascat.segments.txt", "start", "value", columns={"value": "nMinor"}, one_based=False)[0] == (1, 1)


def test_a_table_with_no_header_keeps_its_numbered_columns():
    assert rows_of("tumour_CNVs", "column5", "type", "uncertainty")[1] == ("loss", "loss", None)
    assert rows_of("sample.bismark.cov", "value", "column6", columns={"value": "column5"})[0] == (3, 1)


def test_the_last_window_stops_at_the_end_of_its_sector(draw):
    built = draw.plain(f"tracks: [{{type: histogram, data: {SAMPLES / 'pop.Tajima.D'}}}]")
    assert (built.account(), built.said()) == ((4, 4, {}), [])


def test_windows_whose_size_cannot_be_told_are_points(reader):
    assert reader.rows(tabbed("CHROM|BIN_START|N_SNPS|TajimaD\n1|0|3|0.5\n2|0|4|1\n"))[0] == ("1", 0, 0)
    assert reader.codes == ["no_window_size"]


def test_mutations_have_a_gene_a_type_a_sample_and_a_class_but_no_value():
    assert rows_of("mutations.maf", *PLACE, "name", "type", "sample", "substitution") == [
        ("17", 7577119, 7577120, "TP53", "SNP", "S1", "C>T"),
        ("12", 25398283, 25398284, "KRAS", "SNP", "S2", "C>A"),
        ("5", 112175638, 112175643, "APC", "DEL", "S2", None),
    ]
    assert "value" not in sample("mutations.maf", fourth="value").rows.columns


def test_a_bare_maf_gets_its_types_from_the_alleles(reader):
    header = "Hugo_Symbol|Chromosome|Start_position|Reference_Allele|Tumor_Seq_Allele1|Tumor_Seq_Allele2|Score\n"
    table = reader(tabbed(header + "Unknown|1|5|G|A|G|\nA|1|9|-|-|TT|\nB|1|20|CC|CC|TT|\n"))
    assert table.rows.select("name", "type", "substitution").rows() == [
        (None, "SNP", "C>T"),
        ("A", "INS", None),
        ("B", "DNP", None),
    ]
    assert "value" not in table.rows.columns


@pytest.mark.parametrize(
    ("build", "genome", "warns"),
    [("GRCh37", "hg19", False), ("GRCh37", "hg38", True), ("37", "hg38", True), ("GRCh38.p13", "hg19", True)],
)
def test_mutations_on_another_genome_get_a_warning(draw, build, genome, warns):
    spec = f"ideograms: {{genome: {genome}}}\ntracks: [{{type: tile, data: t.maf}}]"
    built = draw(spec, t_maf=text("mutations.maf").replace("GRCh37", build))
    assert [each.code for each in built.said()] == ["other_assembly"] * warns


def test_the_build_is_checked_against_a_karyotype_too(draw):
    spec = "ideograms: {karyotype: a.sizes}\ntracks: [{type: tile, data: t.maf}]"
    built = draw(spec, t_maf=text("mutations.maf"), a_sizes="chr5\t181538259\nchr12\t133275309\nchr17\t83257441\n")
    assert "the figure is on hg38" in built.said()[0].message


def test_mutations_still_serve_as_flows(reader):
    columns = {"from": "Hugo_Symbol", "to": "Tumor_Sample_Barcode"}
    assert reader.rows(text("mutations.maf"), "chrom", "chrom2", shape="flows", columns=columns)[0] == ("TP53", "S1")


def test_markers_are_points_and_unplaced_ones_are_counted(reader):
    assert rows_of("chip.map", *PLACE, "name")[0] == ("1", 999999, 1000000, "rs1")
    table = reader("1 rs1 5000\n1 rs2 -7000\n0 rs3 9000\n23 rs4 0\n23 rs5 8000\n", name="a.map")
    assert table.rows.select(PLACE).rows() == [("1", 4999, 5000), ("23", 7999, 8000)]
    assert (table.skipped, reader.log.diagnostics[0].severity) == ({"missing_position": 3}, "note")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.map", "chr1 g1 5000 9000\nchr1 g2 12000 15000\n"),
        ("a.map", "chr1 100 200\nchr1 300 400\n"),
        ("a.map", "rs1 1 5000\nrs2 1 7000\n"),
        ("a.txt", "1 chr1 0 50000\n2 chr2 0 40000\n"),
        ("a.txt", "X g1 5\nX g2 7\n"),
    ],
)
def test_a_table_of_a_similar_shape_is_no_plink_map(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    assert detect(Source(tmp_path / name, name), Request()).name != "plink-map"


def test_repeats_have_classes_and_strands_and_give_lengths(reader):
    table = reader(text("repeats.out") * 2)
    assert table.rows.height == 6
    assert table.rows.select("start", "name", "type", "repeat_class", "strand", "overlapped").rows()[1:3] == [
        (10468, "TAR1", "Satellite/telo", "Satellite", "-", False),
        (11504, "L1MC5a", "LINE/L1", "LINE", "-", True),
    ]
    assert [(each.name, each.end) for each in table.sequences] == [("chr1", 248956422), ("chr2", 242193529)]


def test_repeats_that_disagree_on_a_length_give_none(reader):
    assert reader(text("repeats.out").replace("(248944975)", "(5)")).sequences == ()


def test_syri_links_are_its_regions_and_the_other_rows_are_counted():
    table = sample("syri.out", shape="links")
    assert table.rows.select(*LINK, "type", "strand", "strand2").rows() == [
        ("r1", 7000, 40000, "q1", 8000, 42000, "SYN", "+", "+"),
        ("r1", 40999, 60000, "q1", 42999, 62000, "INV", "+", "-"),
    ]
    assert table.skipped == {"missing_position": 2, "inside_region": 3}


def test_syri_alignments_are_links_if_the_file_has_nothing_else(reader):
    alignments = "".join(line for line in text("syri.out").splitlines(True) if "INVAL" in line)
    assert reader.rows(alignments, "start2", "end2", "strand2", shape="links") == [(42999, 62000, "-")]


def test_syri_intervals_have_every_row_of_the_reference():
    types = sample("syri.out", shape="intervals").rows["type"].to_list()
    assert types == ["NOTAL", "SYN", "SYNAL", "SNP", "INV", "INVAL"]


def test_syri_genomes_with_the_same_names_get_their_own_sectors(draw):
    spec = "links: [{data: syri.out, ribbon: true, filter: inverted and not intra}]"
    built = draw(spec, syri_out=text("syri.out").replace("q1", "r1"))
    assert (built.account()[:2], built.said()) == ((7, 1), [])


def test_busco_genes_are_forwards_on_their_sequences_and_missing_ones_are_counted():
    table = sample("full_table.tsv")
    assert table.rows.select(*PLACE, "type", "strand").rows() == [
        ("cA", 100, 400, "Complete", "+"),
        ("cA", 500, 700, "Duplicated", "-"),
        ("cB", 100, 300, "Duplicated", "-"),
        ("cB", 0, 90, "Fragmented", "+"),
    ]
    assert table.skipped == {"missing_position": 2}


def test_busco_3_with_hundreds_of_missing_genes_first(reader):
    content = "# Busco id|Status|Contig|Start|End|Score|Length\n" + "E1|Missing\n" * 300 + "E2|Complete|c|5|9|7.5|1\n"
    table = reader(tabbed(content))
    assert (table.rows.select(PLACE).rows(), table.skipped) == ([("c", 4, 9)], {"missing_position": 300})


def test_busco_loses_prodigals_gene_number_if_the_sectors_say_so(draw):
    content = tabbed("# Busco id|Status|Sequence|Gene Start|Gene End|Score|Length\n1at2|Complete|cA_54|5|90|7.5|1\n")
    assert draw(PLAIN + "tracks: [{type: tile, data: a.tsv}]", a_tsv=content).account() == (1, 1, {})


def test_encode_bedmethyl_keeps_its_colours_and_an_unread_site_has_no_value(reader):
    table = reader(tabbed("chr1|5|6|.|9|+|5|6|255,0,0|9|100\nchr1|8|9|.|0|+|8|9|0,255,0|0|0\n"))
    assert table.rows.select("value", "column11").rows() == [(100, 100), (None, 0)]
    assert OPTION + "color" in table.rows.columns
    assert OPTION + "color" not in sample("pileup.bed").rows.columns


def test_two_modifications_of_one_site_get_a_note(reader):
    reader(text("pileup.bed") + text("pileup.bed").replace("\tm\t", "\th\t"), uses_value=True)
    assert reader.codes == ["several_modifications"]


def test_wide_features_with_two_more_numbers_are_no_bedmethyl(reader):
    assert reader(tabbed("chr1|5|600|a|9|+|5|600|255,0,0|9|50\n")).reading.format.what == "bed"


def test_bacterial_genes():
    assert rows_of("bakta.tsv", *PLACE, "name", "type", "strand") == [
        ("contig_1", 100, 961, "dnaA", "cds", "+"),
        ("contig_1", 2000, 2076, "AB_00010", "tRNA", "-"),
        ("contig_1", 3000, 3400, "origin of replication", "oriC", None),
    ]
    assert rows_of("abricate.tsv", *PLACE, "name", "strand", "coverage")[1] == ("cB", 50, 200, "tetX", "-", 75)
    assert rows_of("features.tbl", *PLACE, "name", "strand", "partial") == [
        ("cA", 100, 400, "abcA", "+", False),
        ("cA", 650, 900, "tRNA-Ala(tgc)", "-", False),
        ("cB", 0, 90, "X_3", "+", True),
    ]


def test_amrfinder_reads_alike_with_old_and_new_headers(reader):
    new = text("amrfinder.tsv")
    old = new.replace("Element symbol", "Gene symbol").replace("\tType", "\tElement type")
    old = old.replace("reference", "reference sequence")
    columns = (*PLACE, "name", "type", "identity")
    assert reader.rows(old, *columns) == reader.rows(new, *columns)
    assert reader.rows(old, *columns)[0] == ("cA", 100, 400, "blaX", "AMR", 99.5)


@pytest.mark.parametrize(
    ("content", "tool"),
    [
        ("locus_tag|ftype|length_bp|gene|product\nX_1|CDS|501|abcA|a protein\n", "Prokka"),
        ("# Busco id|Status|Sequence|Score|Length\n1at2|Missing\n2at2|Complete|p1|7.5|90\n", "BUSCO"),
        ("Protein identifier|Gene symbol|Method|Target length\np1|blaX|BLASTP|286\n", "AMRFinderPlus"),
        ("Gene Symbol|Gene ID|Cytoband|S1\nA|12|1p36|0.5\n", "GISTIC"),
    ],
)
def test_a_table_with_no_positions_is_refused_by_name(reader, content, tool):
    message = reader.error(tabbed(content)).message
    assert tool in message
    assert message.endswith("has no positions")


def test_prokkas_table_names_the_file_beside_it(reader):
    (reader.folder / "run.gbk").touch()
    assert "run.gbk" in reader.error(tabbed("locus_tag|ftype|length_bp\nX_1|CDS|501\n"), name="run.tsv").hint


def test_a_triangle_with_one_flow_is_a_matrix(reader, draw):
    content = tabbed("|A|B|C|D\nA|NA|5|0|0\nB|NA|NA|0|0\nC|NA|NA|NA|0\nD|NA|NA|NA|NA\n")
    assert reader.rows(content, "name", "B")[0] == ("A", 5)
    assert draw("links: [{type: chord, data: m.tsv}]", m_tsv=content).account()[1] == 1
