"""What the language knows of genes, organisms, tumours and association results."""

from pathlib import Path

import pytest

from circspec.formats.sequences.biosource import of_description, of_flat_file
from circspec.formats.table import Biosource
from circspec.inputs.file_facts import label_of, labels_of, organism_title
from circspec.ir import Arcs
from tests.recipes.made_up import genbank, genes, maf

GFF = "##gff-version 3\n##sequence-region c 1 9000\n"
VCF = "##fileformat=VCFv4.2\n{}#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{}\n"
VCF += "cA\t5\t.\tC\tT\t.\t.\tAF=0.9\t{}\n"


def rows(built, *columns, layer=0):
    found = built.build.compiled.circles[0].circle.layers[layer].data.rows.select(columns)
    return found.rows() if len(columns) > 1 else found.to_series().to_list()


def gff(*lines):
    return GFF + "".join("c\t.\t{}\t{}\t{}\t.\t+\t.\t{}\n".format(*line.split(" ", 3)) for line in lines)


def test_a_gene_is_labelled_by_its_symbol_or_product_or_tag(draw):
    features = [
        *(("gene", "1..90", "locus_tag=t1", "gene=abcA"), ("CDS", "1..90", "locus_tag=t1", "product=first")),
        *(("gene", "201..290", "locus_tag=t2"), ("CDS", "201..290", "locus_tag=t2", "gene=t2", "product=second")),
        *(("gene", "401..490", "locus_tag=t3"), ("misc_feature", "401..420", "locus_tag=t3")),
        ("rRNA", "601..690", "product=16S ribosomal RNA"),
    ]
    spec = "ideograms: {karyotype: a.gb}\ntracks: [{type: text, data: a.gb, filter: gene_kind, label: gene_label}]"
    built = draw(spec, a_gb=genbank(features))
    assert sorted(built.texts("track-track1")) == ["16S rRNA", "abcA", "second", "t3"]
    assert rows(built, "gene_kind") == ["CDS"] * 4 + ["gene", "rRNA"]


def test_the_records_of_a_gff_gene_share_its_columns(draw):
    text = gff(
        "gene 1 900 ID=g;Name=trnK-UUU",
        "tRNA 1 900 ID=t;Parent=g",
        "exon 1 40 Parent=t",
        "exon 860 900 Parent=t",
        "repeat_region 1000 1900 ID=r",
    )
    built = draw("tracks: [{type: genes, data: a.gff3, filter: 'gene_kind == \"tRNA\"'}]", a_gff3=text)
    assert rows(built, "gene_label", "gene_class") == [("trnK-UUU", "transfer RNAs")]
    assert built.account() == (5, 4, {"filter": 1})


@pytest.mark.parametrize(("count", "labelled"), [(3, 3), (160, 0)])
def test_hypothetical_proteins_have_labels_only_among_few_genes(draw, count, labelled):
    text = gff(*(f"CDS {at * 50 + 1} {at * 50 + 40} ID=p{at};product=hypothetical protein" for at in range(count)))
    built = draw("tracks: [{type: tile, data: a.gff3, color: {field: gene_kind}}]", a_gff3=text)
    assert sum(map(bool, rows(built, "gene_label"))) == labelled


def test_organelle_genes_have_their_classes_and_usual_colours(draw):
    names = {
        "psaA": "photosystem I",
        "ndhB": "NADH dehydrogenase",
        "nad4L": "complex I (NADH dehydrogenase)",
        "MT-CO1": "complex IV (cytochrome c oxidase)",
        "COII": "complex IV (cytochrome c oxidase)",
        "cob": "complex III (cytochrome bc1)",
        "rpl2": "ribosomal proteins (LSU)",
        "accD": "other genes",
    }
    spec = "tracks: [{type: genes, data: a.gb, color: {field: gene_class}}]"
    built = draw(spec, a_gb=genbank(genes(*names)))
    assert rows(built, "gene_class") == list(names.values())
    assert "#00662c" in built.figure.svg and "#ffb4ff" in built.figure.svg


def test_the_intron_of_a_pale_gene_is_darker(draw):
    bed = "cA\t0\t500\tg\t0\t+\t0\t500\t0\t2\t100,100\t0,400\n"
    built = draw.plain("tracks: [{type: genes, data: a.bed, color: '#fefed0'}]", a_bed=bed)
    assert built.marks(kind=Arcs).style.stroke == 0x7F7F68FF


def test_proteins_after_fasta_are_not_sequences(draw):
    text = gff("CDS 1 9 ID=p1") + f"##FASTA\n>c\n{'ACGT' * 2250}\n>empty\nACGTNN\n>p1\nMKA\n>p2\nMKLLE\n"
    built = draw("ideograms: {karyotype: a.gff3}", a_gff3=text)
    assert [each["name"] for each in built.layout["sectors"]] == ["c", "empty"]


@pytest.mark.parametrize(
    ("description", "expected"),
    [
        ("Zea mays chloroplast, complete genome", Biosource("Zea mays", None, "chloroplast", "plastid")),
        ("Vibrio sp. X1 plasmid pV2, complete sequence", Biosource("Vibrio sp. X1", None, "plasmid pV2", "plasmid")),
        ("[organism=Bacillus cereus] [strain=B4]", Biosource("Bacillus cereus", "B4")),
        (
            "Mus musculus mitochondrial ribosomal protein gene, partial sequence",
            Biosource("Mus musculus"),
        ),
        ("length=5000 depth=1.00x circular=true", None),
    ],
)
def test_a_fasta_header_gives_the_organism(description, expected):
    assert of_description(description) == expected


def test_the_organism_is_in_the_middle_and_in_titles(draw):
    text = genbank([], source="organism=Zea mays\ncultivar=B73\norganelle=mitochondrion")
    built = draw(
        "params: {g: a.gb}\nfigure: {title: '${g.molecule} of ${g.strain}'}\nideograms: {karyotype: '${g}'}", a_gb=text
    )
    assert built.texts("center") == ["Zea mays B73", "mitochondrion", "X1", "9,000 bp"]
    assert "mitochondrion of B73" in built.figure.svg
    assert of_flat_file(genbank([], source="organism=synthetic DNA construct")) is None
    assert organism_title(Biosource("Escherichia coli K-12", "K-12")) == "*Escherichia coli* K-12"
    assert organism_title(Biosource("Escherichia phage T4")) == "Escherichia phage T4"


def test_rings_get_the_names_that_a_person_would_write():
    names = ["liver_H3K27ac.sorted.bw", "NC_000913.3.blastn.tsv.gz", "sorted.bam", "COLO829.purple.subsampled.vcf.gz"]
    assert [label_of(Path(name)) for name in names] == ["liver H3K27ac", "NC_000913.3", "sorted", "COLO829"]
    assert labels_of([Path("wt/depth.bg"), Path("mutant/depth.bg")]) == ["wt", "mutant"]


@pytest.mark.parametrize(
    ("header", "samples", "fields"),
    [
        ("##FORMAT=<ID=AF,Number=A,Type=Float>\n", "S", "AF\t0.25"),
        ("##tumor_sample=a\n##FORMAT=<ID=AD,Number=R,Type=Integer>\n", "a\tb", "AD\t30,10\t9,0"),
        ("##FORMAT=<ID=AD,Number=1,Type=Integer>\n", "NORMAL\tTUMOR", "RD:AD\t9:0\t30:10"),
        (
            "".join(f"##FORMAT=<ID={base}U,Number=2,Type=Integer>\n" for base in "ACT"),
            "x_T\tx_N",
            "CU:TU\t30,9:10,9\t9,9:0,0",
        ),
    ],
    ids=["one sample", "Mutect2", "VarScan", "Strelka"],
)
def test_the_allele_fraction_is_the_tumours(draw, header, samples, fields):
    built = draw.plain(
        "tracks: [{type: scatter, data: a.vcf, value: allele_fraction}]", a_vcf=VCF.format(header, samples, fields)
    )
    assert rows(built, "value") == [0.25]


def test_two_samples_that_could_both_be_the_tumour_give_no_fraction(draw):
    text = VCF.format("##FORMAT=<ID=AF,Number=A,Type=Float>\n", "a\tb", "AF\t0.1\t0.2")
    fault = draw.fault("tracks: [{type: scatter, data: a.vcf, value: allele_fraction}]", a_vcf=text)
    assert "no column 'allele_fraction'" in fault.message


def test_the_ploidy_is_the_median_over_bases(draw):
    text = "cA\t0\t700\t3.1\n" + "".join(f"cB\t{at}\t{at + 9}\t1\n" for at in range(0, 90, 10))
    spec = "tracks: [{type: histogram, data: a.bedgraph, baseline: ploidy, transform: [{compute: {p: ploidy}}]}]"
    built = draw.plain(spec, a_bedgraph=text)
    assert (rows(built, "p")[0], built.build.compiled.circles[0].rings[0].scale.baseline) == (3, 3)


def test_a_file_gives_its_samples_for_panels(draw):
    spec = """
        params: {cohort: a.maf}
        ideograms: {genome: hg38}
        panels: [{each: {s: "${cohort.samples}"}, title: "${s}"}]
        tracks: [{type: tile, data: "${cohort}", filter: "sample == ${s.quoted}"}]
    """
    assert [layer["drawn"] for layer in draw(spec, a_maf=maf(["B", 'it\'s "A"'], 4)).report["layers"]] == [4, 4]


def test_a_locus_keeps_its_lead_and_gets_its_nearest_gene(draw):
    values = "".join(f"cA\t{at}\t{at + 1}\t{value}\n" for at, value in [(10, 5), (60, 9), (100, 8), (130, 7), (600, 1)])
    steps = "[{lead: 50}, {nearest_gene: true, in: g.bed}]"
    spec = f"tracks: [{{type: text, data: a.bedgraph, label: nearest_gene, transform: {steps}}}]"
    built = draw.plain(spec, a_bedgraph=values, g_bed="cA\t0\t200\tlong\ncA\t20\t30\tinner\ncA\t650\t700\tfar\n")
    assert rows(built, "start", "nearest_gene", "gene_distance") == [
        (60, "long", 0),
        (130, "long", 0),
        (600, "far", 50),
    ]
    assert built.account() == (5, 3, {"same_locus": 2})


def test_a_record_with_no_name_belongs_to_the_gene_at_its_place(draw):
    table = ">Feature c\n1\t900\tgene\n\t\t\tgene\tnad1\n1\t900\tCDS\n\t\t\tproduct\tNADH dehydrogenase 1\n"
    built = draw(
        "ideograms: {sectors: [{name: c, length: 9000}]}\ntracks: [{type: genes, data: a.tbl, label: gene_label}]",
        a_tbl=table,
    )
    assert rows(built, "gene_label") == ["nad1"]
