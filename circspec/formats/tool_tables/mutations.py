"""Declares the Mutation Annotation Format, and cBioPortal's table of structural variants."""

import polars as pl

from circspec.common.records import replace
from circspec.formats.text.cells import Cells
from circspec.formats.text.column_roles import Roles
from circspec.formats.tool_tables.declaration import HeaderLayout, Unplaced, tool_table
from circspec.formats.tool_tables.tool_rows import ToolRows
from circspec.formats.variants.allele_fraction import ALLELE_FRACTION
from circspec.formats.variants.classes import named_class, substitution

_TYPES_BY_LENGTH = {1: "SNP", 2: "DNP", 3: "TNP"}


def _with_classes(draft: ToolRows) -> ToolRows:
    ref, first, second = (
        pl.lit(draft.text(name))
        for name in ("Reference_Allele", "Tumor_Seq_Allele1", "Tumor_Seq_Allele2|Tumor_Seq_Allele|Tumor_Allele")
    )
    # Some centres write the variant as the first allele of the tumour.
    alt = pl.when(second != ref).then(second).otherwise(first)
    if "substitution" not in draft.rows.columns:
        draft = draft.with_computed("substitution", substitution(ref, alt), "the alleles")
    if "type" not in draft.rows.columns:
        draft = draft.with_computed("type", _variant_type(ref, alt), "the alleles")
    return draft


def _with_allele_fraction(draft: ToolRows) -> ToolRows:
    alt, ref, depth = (draft.numbers_if_any(name) for name in ("t_alt_count", "t_ref_count", "t_depth"))
    given = draft.numbers_if_any("DNA_VAF|tumor_vaf|t_vaf|VAF|tumor_f|i_TumorVAF_WU|TumorVAF")
    given = given / 100 if (given > 1).any() else given
    fraction = (alt / (alt + ref)).fill_null(alt / depth).fill_null(given).fill_nan(None)
    if ALLELE_FRACTION in draft.rows.columns or not fraction.count():
        return draft
    return draft.with_computed(ALLELE_FRACTION, pl.lit(fraction), "the counts of reads, or a column of fractions")


def _variant_type(ref: pl.Expr, alt: pl.Expr) -> pl.Expr:
    before, after = (allele.str.strip_chars("-").str.len_bytes() for allele in (ref, alt))
    same_length = before.replace_strict(_TYPES_BY_LENGTH, default="ONP", return_dtype=pl.String)
    indel = pl.when(before < after).then(pl.lit("INS")).when(before > after).then(pl.lit("DEL"))
    return indel.when(before == after).then(same_length)


def _without_placeholders(draft: ToolRows) -> ToolRows:
    """`Unknown` stands for no gene, and the `Score` column that the format reserves is left empty."""
    rows = draft.rows
    if "name" in rows.columns:
        rows = rows.with_columns(pl.col("name").replace("Unknown", None))
    if "value" in rows.columns and "value" not in draft.request.columns and not rows["value"].count():
        del draft.source.findings.columns["value"]
        rows = rows.drop("value")
    return draft.with_rows(rows)


def _with_assemblies(draft: ToolRows) -> ToolRows:
    """Positions from other columns, such as lifted ones, may be on another assembly."""
    if draft.request.columns.keys() & {"start", "pos", "position"}:
        return draft
    builds = draft.text("NCBI_Build").drop_nulls().alias("build").value_counts()
    commonest_first = builds.sort("count", "build", descending=True)["build"]
    return replace(draft, table=replace(draft.table, assemblies=tuple(commonest_first)))


def _is_unplaced(cells: Cells, roles: Roles) -> pl.Series:
    first, second = (cells.positions(roles[role], optional=True) for role in ("start", "start2"))
    return (first < 0) | (second < 0)


def _with_sv_class(draft: ToolRows) -> ToolRows:
    return draft.with_computed("sv_class", named_class(draft.text("Class")), "Class")


MAF = tool_table(
    "mutation-maf",
    "Mutations in the Mutation Annotation Format. A figure on another genome than `NCBI_Build` gets a warning",
    HeaderLayout(
        signature=("Reference_Allele|Variant_Classification", "Tumor_Seq_Allele2|Tumor_Sample_Barcode|Hugo_Symbol"),
        roles={
            "chrom": "Chromosome",
            "start": "Start_Position",
            "end": "End_Position",
            "name": "Hugo_Symbol",
            "type": "Variant_Type",
            "sample": "Tumor_Sample_Barcode",
        },
        adjustments=(_with_classes, _with_allele_fraction, _without_placeholders, _with_assemblies),
    ),
    columns="`name` (the gene), `type` (SNP, DNP, TNP, ONP, INS or DEL), `sample`, "
    "`substitution` (C>A, C>G, C>T, T>A, T>C or T>G), `allele_fraction`",
    guesses="The value, if only one other column has measurements. Set `value`",
)
CBIOPORTAL_SV = tool_table(
    "cbioportal-sv",
    "Structural variants and fusions in a study from cBioPortal, usually named `data_sv.txt`",
    HeaderLayout(
        signature=("Site2_Chromosome", "Site2_Position"),
        roles={
            "chrom": "Site1_Chromosome",
            "start": "Site1_Position",
            "chrom2": "Site2_Chromosome",
            "start2": "Site2_Position",
            "sample": "Sample_Id",
        },
        unplaced=Unplaced(_is_unplaced, "a position of -1 means that the breakpoint is not known"),
        adjustments=(_with_sv_class, _with_assemblies),
    ),
    coordinates="1-based",
    shapes=("links",),
    columns="`sample`, `sv_class`",
)
