"""Every format, in the order that detection tries them."""

from circspec.data.readers import (
    bed,
    bed_variants,
    bedpe,
    catalog_b,
    circos,
    fusions,
    genepred,
    gff,
    gwas,
    karyotype,
    lengths,
    matrix,
    signals,
    tables,
    wig,
)
from circspec.data.readers.format import Format

_ALL: tuple[Format, ...] = (
    karyotype.KARYOTYPE,
    wig.WIG,
    *gff.FORMATS,
    *genepred.FORMATS,
    *signals.FORMATS,
    matrix.MATRIX,
    *catalog_b.FORMATS,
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
