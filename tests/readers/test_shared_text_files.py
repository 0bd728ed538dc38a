"""Real files: their counts, and their coordinates against twins and independent tools."""

import csv

import polars as pl
import pytest

from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS
from tests.readers.text_support import LINK, PLACE
from tests.readers.trial import output_of, table_of

FORMATS = (
    "bed bed15 bedDetail bedGraph bedpe broadPeak chrom.sizes cns cytoBand fai arriba star-fusion gappedPeak genePred "
    "genePredExt refFlat GFF2 GFF3 GTF gwas links matrix narrowPeak pairedTagAlign pgSnp seg table tagAlign wig"
)


def rows(path, **keys):
    return table_of(path, **keys).rows


def tool(*arguments):
    return output_of(*arguments).decode()


def test_every_file_has_its_count_under_a_neutral_name_too(shared, reader):
    with (shared / "data/SOURCES.tsv").open(encoding="utf-8") as listing:
        files = [entry for entry in csv.DictReader(listing, delimiter="\t") if entry["format"] in FORMATS.split()]
    assert len(files) > 60
    for entry in files:
        path = shared / "data" / entry["path"]
        named = rows(path)
        assert named.height == int(entry["records"]), path.name
        # Six columns are BEDPE only by their name, and only BEDPE has classes of variants.
        unnamed = reader(path.read_bytes()).rows
        assert named.equals(unnamed) or named.drop("sv_class", "_flipped").equals(unnamed), path.name
        assert set(reader.codes) <= {"guessed_format"}, path.name


@pytest.mark.parametrize(
    ("text", "binary"),
    [("wig/test.wig", "bigwig/test.bw"), ("bedgraph/bedgraph_chrx_2e6_5e6.bg", "bigwig/bigwig_chrx_2e6_5e6.bw")],
)
def test_signals_match_their_bigwig_twins(shared, text, binary):
    import pybigtools

    ours = rows(shared / "data" / text)
    twin = pybigtools.open(str(shared / "data" / binary))
    starts, ends, values = zip(*(record for chrom in twin.chroms() for record in twin.records(chrom)), strict=True)
    assert ours.select("start", "end").rows() == list(zip(starts, ends, strict=True))
    assert ours["value"].to_list() == pytest.approx(values, rel=1e-5)


def test_exons_match_bedtools(shared):
    path = shared / "data/bed12/dm3_genes.bed.gz"
    expected = [line.split("\t")[1:3] for line in tool("bedtools", "bed12tobed6", "-i", str(path)).splitlines()]
    exons = rows(path).select(BLOCK_STARTS, BLOCK_ENDS).explode(pl.all()).cast(pl.String)
    assert list(map(list, exons.rows())) == expected


@pytest.mark.parametrize("name", ["gtf/NCBI_hg38_MYC.gtf", "gff3/Ensembl_MYC-region.gff3"])
def test_gff_lengths_and_starts_match_bedtools(shared, tmp_path, name):
    path = shared / "data" / name
    ours = rows(path).select(PLACE).unique()
    ours.write_csv(tmp_path / "ours.bed", separator="\t", include_header=False)
    exact = tool("bedtools", "intersect", "-u", "-f", "1", "-r", "-a", str(tmp_path / "ours.bed"), "-b", str(path))
    assert len(exact.splitlines()) == ours.height


def test_samtools_depth_covers_the_reads_that_bedtools_finds(shared, reader):
    bam = str(shared / "data/bam/gstt1_sample.bam")
    per_base = reader(tool("samtools", "depth", "-J", "-g", "0x704", bam)).rows
    runs = reader(tool("bedtools", "bamtobed", "-i", bam)).rows
    assert (per_base["start"].min(), per_base["end"].max()) == (runs["start"].min(), runs["end"].max())
    assert per_base["value"].sum() == (runs["end"] - runs["start"]).sum()


def test_gene_tables_start_and_end_with_their_exons(shared):
    for path in (shared / "data/genepred").iterdir():
        genes = rows(path)
        assert genes[BLOCK_STARTS].list.first().equals(genes["start"])
        assert genes[BLOCK_ENDS].list.last().equals(genes["end"])


def test_bands_reach_the_lengths_of_their_assembly(shared):
    bands, sizes = (
        rows(shared / "data/genomes" / name, shape="sectors") for name in ("hg19.cytoBand.txt", "hg19.chrom.sizes")
    )
    assert set(bands.select(PLACE).rows()) <= set(sizes.select(PLACE).rows())


def test_backwards_link_ends_stay_backwards(shared):
    path = shared / "data/links/hg38_genomic_link.tsv"
    written = [tuple(line.split("\t")) for line in path.read_text().splitlines()]
    assert rows(path, shape="links").select(LINK).cast(pl.String).rows() == written
