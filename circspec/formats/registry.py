"""Lists every format. To add one, declare a `Format` in a module of its family and add a line here."""

from collections.abc import Iterator
from importlib import import_module

from circspec.formats.format import Format

# Each entry is `module:NAME`, which names a `Format` or a tuple of them. Detection tries them in this order, so a
# format must come before any looser one that would also accept its files.
_DETECTION_ORDER = (
    "genes.snapgene:SNAPGENE",
    "genes.embl:EMBL",
    "alignments.jcvi:ANCHORS",
    "trees.nexus:NEXUS",
    "trees.phyloxml:PHYLOXML",
    "sequences.karyotype:KARYOTYPE",
    "signals.wig:WIG",
    "genes.gff:FORMATS",
    "genes.genepred:FORMATS",
    "signals.copy_number:SEG",
    "signals.copy_number:CNVKIT",
    "tool_tables.mutations:MAF",
    "tool_tables.mutations:CBIOPORTAL_SV",
    "tool_tables.copy_number:FORMATS",
    "tool_tables.gatk:GATK",
    "tool_tables.population:FORMATS",
    "tool_tables.methylation:FORMATS",
    "tool_tables.assemblies:FORMATS",
    "tool_tables.bacteria:FORMATS",
    "tool_tables.feature_table:FEATURE_TABLE",
    "signals.depth:DEPTH",
    "tables.matrix:MATRIX",
    "signals.bbi:BIGWIG",
    "signals.bbi:BIGBED",
    "sequences.twobit:TWOBIT",
    "sequences.twobit:NIB",
    "alignments.sam:BAM",
    "variants.vcf:BCF",
    "alignments.hal:HAL",
    "variants.vcf:VCF",
    "alignments.sam:SAM",
    "sequences.fasta:FASTA",
    "sequences.fasta:FASTQ",
    "genes.genbank:GENBANK",
    "alignments.psl:PSL",
    "alignments.maf:MAF",
    "alignments.paf:PAF",
    "alignments.chain:CHAIN",
    "alignments.delta:DELTA",
    "alignments.mummer:SHOW_COORDS",
    "alignments.blast:BLAST7",
    "alignments.blast:BLAST6",
    "alignments.mcscanx:COLLINEARITY",
    "alignments.mcscanx:GENE_TABLE",
    "trees.newick:NEWICK",
    "variants.fusions:FORMATS",
    "signals.gwas:GWAS",
    "signals.gwas_traits:GWAS_TRAITS",
    "sequences.karyotype:CYTOBAND",
    "intervals.bed_variants:FORMATS",
    "intervals.bedpe:BEDPE",
    "sequences.chrom_sizes:INDEX",
    "intervals.circos_links:LINKS",
    "sequences.chrom_sizes:SIZES",
    "intervals.bed:BED",
    "intervals.circos_data:DATA",
    "tables.plain:TABLE",
)


def _load_formats() -> Iterator[Format]:
    for entry in _DETECTION_ORDER:
        module, name = entry.split(":")
        declared = getattr(import_module(f"circspec.formats.{module}"), name)
        yield from declared if isinstance(declared, tuple) else [declared]


FORMATS = {each.name: each for each in _load_formats()}
