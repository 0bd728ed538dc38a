"""Declares the tables of bacterial genes: those of Bakta, AMRFinderPlus and ABRicate."""

from circspec.formats.tool_tables.adjustments import name_from
from circspec.formats.tool_tables.declaration import HeaderLayout, tool_table

BAKTA = tool_table(
    "bakta",
    "Bakta's tables of features",
    HeaderLayout(
        signature=("Stop", "Locus Tag"),
        roles={
            "chrom": "Sequence Id",
            "start": "Start",
            "end": "Stop",
            "type": "Type",
            "name": "Gene|Locus Tag",
            "gene": "Gene",
            "locus_tag": "Locus Tag",
            "product": "Product",
        },
        adjustments=(name_from("Locus Tag", "Product"),),
    ),
    columns="`name` (the gene, or else the locus tag or the product), `type`, `strand`, `gene`, `locus_tag`, `product`",
)

AMRFINDER = tool_table(
    "amrfinder",
    "AMRFinderPlus's report, with the headers of version 3 or 4",
    HeaderLayout(
        signature=("Element symbol|Gene symbol", "Method"),
        roles={
            "chrom": "Contig id",
            "start": "Start",
            "end": "Stop",
            "name": "Element symbol|Gene symbol",
            "type": "Type|Element type",
            "sample": "Name",
            "identity": "% Identity to reference|% Identity to reference sequence",
            "coverage": "% Coverage of reference|% Coverage of reference sequence",
        },
    ),
    columns="`name` (the symbol), `type` (AMR, STRESS or VIRULENCE), `strand`, `identity`, `coverage`, `sample`",
    aliases=("amrfinderplus",),
)

ABRICATE = tool_table(
    "abricate",
    "ABRicate's report",
    HeaderLayout(
        signature=("GENE", "COVERAGE_MAP|DATABASE", "%IDENTITY"),
        roles={
            "chrom": "SEQUENCE",
            "start": "START",
            "end": "END",
            "name": "GENE",
            "value": "%COVERAGE",
            "sample": "FILE",
            "identity": "%IDENTITY",
            "coverage": "%COVERAGE",
        },
    ),
    columns="`name` (the gene), `strand`, `identity`, `coverage` (also `value`), `sample` (the file)",
)

FORMATS = (BAKTA, AMRFINDER, ABRICATE)
