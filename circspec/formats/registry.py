"""Every format, in the order that detection tries them."""

from circspec.formats.alignments import blast, chain, hal, maf, mcscanx, mummer, paf, psl, sam
from circspec.formats.format import Format
from circspec.formats.genes import genbank, genepred, gff
from circspec.formats.intervals import bed, bed_variants, bedpe, circos
from circspec.formats.sequences import fasta, karyotype, lengths, twobit
from circspec.formats.signals import bbi, gwas, wig
from circspec.formats.signals import measurements as signals
from circspec.formats.tables import matrix
from circspec.formats.tables import plain as tables
from circspec.formats.trees import newick
from circspec.formats.variants import fusions, vcf

_ALL: tuple[Format, ...] = (
    karyotype.KARYOTYPE,
    wig.WIG,
    *gff.FORMATS,
    *genepred.FORMATS,
    *signals.FORMATS,
    matrix.MATRIX,
    *(bbi.BIGWIG, bbi.BIGBED, twobit.TWOBIT, twobit.NIB, sam.BAM, vcf.BCF, hal.HAL),
    *(vcf.VCF, sam.SAM, fasta.FASTA, fasta.FASTQ, genbank.GENBANK),
    *(
        psl.PSL,
        maf.MAF,
        paf.PAF,
        chain.CHAIN,
        mummer.SHOW_COORDS,
        blast.BLAST7,
        blast.BLAST6,
        mcscanx.COLLINEARITY,
        mcscanx.GENE_TABLE,
    ),
    newick.NEWICK,
    *fusions.FORMATS,
    gwas.GWAS,
    karyotype.CYTOBAND,
    *bed_variants.FORMATS,
    bedpe.BEDPE,
    lengths.INDEX,
    circos.LINKS,
    lengths.SIZES,
    bed.BED,
    circos.DATA,
    tables.TABLE,
)

FORMATS = {each.name: each for each in _ALL}
