"""The binary, sequence, variant and alignment formats, in the order that detection tries them."""

from circspec.data.readers.bbi import BIGBED, BIGWIG
from circspec.data.readers.blast import BLAST6, BLAST7
from circspec.data.readers.chain import CHAIN
from circspec.data.readers.fasta import FASTA, FASTQ
from circspec.data.readers.format import Format
from circspec.data.readers.genbank import GENBANK
from circspec.data.readers.hal import HAL
from circspec.data.readers.maf import MAF
from circspec.data.readers.mcscanx import COLLINEARITY, GENE_TABLE
from circspec.data.readers.mummer import SHOW_COORDS
from circspec.data.readers.newick import NEWICK
from circspec.data.readers.paf import PAF
from circspec.data.readers.psl import PSL
from circspec.data.readers.sam import BAM, SAM
from circspec.data.readers.twobit import NIB, TWOBIT
from circspec.data.readers.vcf import BCF, VCF

FORMATS: tuple[Format, ...] = (
    *(BIGWIG, BIGBED, TWOBIT, NIB, BAM, BCF, HAL),
    *(VCF, SAM, FASTA, FASTQ, GENBANK),
    *(PSL, MAF, PAF, CHAIN, SHOW_COORDS, BLAST7, BLAST6, COLLINEARITY, GENE_TABLE),
    NEWICK,
)
