"""Adds the columns that say what a gene is: `gene_kind`, `gene_label` and `gene_class`.

All the records of one gene get the same values, so a filter keeps a gene together with its exons.
"""

import polars as pl

from circspec.formats.genes.hierarchy import EXONIC, GENE, first_of, has_type

GENE_COLUMNS = ("gene_kind", "gene_label", "gene_class")
# A large file keeps these columns if the spec uses any of the above.
NEEDED_COLUMNS = ("gene_name", "name2", "standard_name", "product", "protein_id", "pseudo", "pseudogene")
HYPOTHETICAL = (
    r"(?i)^(conserved |phage |putative )*(hypothetical|unknown|uncharacteri[sz]ed)( \w+)?( protein)?( \S*\d\S*)?$"
)
MOST_LABELLED_GENES = 100  # in a file with more, hypothetical proteins get no label

_WITH_TYPE = r"^(\S+) (?:gene|CDS)$|^((?:trn|rrn)\S+) [tr]RNA$"  # as Geneious labels its features
_ENZYME = r"(?i)^(tRNA|[\d.]+S rRNA).*(ase|protein|factor)\b"
_FROM_MAKER = r"^([a-z]{3}[\w.-]*?)(?:\|\S+)?-gene$"  # as in psbA|lcl|NC_021456.1_prot_1-gene
_DEEPEST = 3  # exon, transcript, gene
_KINDS = {
    "tRNA": r"(?i)^tRNA$",
    "rRNA": r"(?i)^rRNA$",
    "tmRNA": r"(?i)^tmRNA$",
    "CDS": r"(?i)^(CDS|sORF|mRNA)$",
    "ncRNA": r"(?i)RNA$",
}
_PLASTID_SYMBOLS = {
    "photosystem I": "psa",
    "photosystem II": "psb|pbf1|lhbA",
    "cytochrome b/f complex": "pet",
    "NADH dehydrogenase": "ndh",
    "RubisCO": "rbc",
    "clpP, matK": "clp|matK",
    "reading frames (ycf)": "ycf|paf",
}
_MITOCHONDRIAL_SYMBOLS = {
    "complex I (NADH dehydrogenase)": r"n(ad|adh|d)[ -]?\d|NADH[ -](dehydrogenase|ubiquinone)",
    "complex II (succinate dehydrogenase)": "sdh|succinate",
    "complex III (cytochrome bc1)": r"cob\b|cyt[ -]?b\b|(apo)?cytochrome b( \(.*)?$",
    "complex IV (cytochrome c oxidase)": r"co(x?[ -]?[123]|x?I+)\b|cytochrome (c )?oxidase",
    "cytochrome c biogenesis": "cc[bm]",
    "maturases": "mat-?R|maturase",
}
_SHARED_SYMBOLS = {
    "ATP synthase": "atp",
    "RNA polymerase": "rpo|RNA polymerase",
    "ribosomal proteins (SSU)": "rps|var1|(30S )?ribosomal protein S",
    "ribosomal proteins (LSU)": "rpl|(50S )?ribosomal protein L",
    "ORFs": "orf|hypothetical",
    "transfer RNAs": r"trn|t[A-Z]$",
    "ribosomal RNAs": r"rrn|rn[slr]\d?$|[sl]-?rRNA|[\d.]+S\b",
}
_CLASSES = _PLASTID_SYMBOLS | _MITOCHONDRIAL_SYMBOLS | _SHARED_SYMBOLS
PLASTID_CLASSES, MITOCHONDRIAL_CLASSES = tuple(_PLASTID_SYMBOLS), tuple(_MITOCHONDRIAL_SYMBOLS)


def with_gene_columns(rows: pl.DataFrame) -> pl.DataFrame:
    """A file keeps any column of its own that has one of these names."""
    if not {"chrom", "start", "end"} <= set(rows.columns):
        return rows
    typed = rows if rows.schema.get("type") == pl.String else rows.with_columns(type=pl.lit("gene"))
    records = _records(typed).with_columns(family=_families(typed))
    genes = (
        records.filter("is_genic").group_by("family").agg(pl.all().drop_nulls().first(), pl.min("rank").alias("best"))
    )
    genes = _described(genes)
    found = records.join(genes, on="family", how="left", maintain_order="left").select(
        gene_kind=pl.when("is_genic").then("gene_kind"),
        gene_label=pl.when("is_genic").then("gene_label").otherwise(pl.coalesce("symbol", "product", "own_name")),
        gene_class=pl.when("is_genic").then("gene_class"),
    )
    return rows.hstack(found.drop(name for name in GENE_COLUMNS if name in rows.columns))


def _records(rows: pl.DataFrame) -> pl.DataFrame:
    """Returns what each record says of its gene. `rank` is the index of its kind."""
    rank = pl.coalesce(pl.when(has_type(rows, sign)).then(at) for at, sign in enumerate(_KINDS.values()))
    tag, kind = first_of(rows, "locus_tag"), pl.col("type")
    symbols = (first_of(rows, key) for key in ("label", "gene", "gene_name", "name2", "standard_name"))
    name = first_of(rows, "Name", "name")
    is_flagged = pl.any_horizontal(first_of(rows, key) != "false" for key in ("pseudo", "pseudogene"))
    return rows.select(
        rank=rank,
        # The intron of a trans-spliced gene may be written as half of the genome, so no intron counts.
        is_genic=rank.is_not_null() | has_type(rows, rf"{GENE}|{EXONIC}|transcript$"),
        is_pseudo=pl.when(is_flagged | (kind == "pseudogene")).then(True),
        symbol=pl.coalesce(pl.when(each.ne_missing(tag)).then(each) for each in symbols),
        product=first_of(rows, "product"),
        own_name=pl.when(name.ne_missing(first_of(rows, "protein_id")) & (name != kind)).then(name),
        tag=first_of(rows, "locus_tag", "gene_id", "ID"),
    )


def _families(rows: pl.DataFrame) -> pl.Series:
    """Returns a key that all the records of one gene share."""
    own = rows.select("chrom", id=first_of(rows, "ID"), parent=first_of(rows, "Parent").str.extract("^([^,]+)"))
    parents = own.drop_nulls(["id", "parent"]).unique("id", keep="first", maintain_order=True)
    root = own["parent"].fill_null(own["id"])
    for _ in range(_DEEPEST if parents.height else 0):
        root = root.replace(parents["id"], parents["parent"])
    is_related = root.is_in(own["parent"].drop_nulls().implode()).fill_null(False)
    named = first_of(rows, "locus_tag", "gene_id", "gene")
    # In NCBI's feature table, only the gene has the name, and its CDS or RNA has the same place.
    places = rows.select("chrom", "start", "end", own=pl.when(has_type(rows, GENE) & ~is_related).then(named))
    of_gene = places.select(pl.max("own").over("chrom", "start", "end")).to_series()
    key = pl.coalesce(pl.when(is_related).then(root), named, of_gene, pl.format("{}-{}", "start", "end"))
    return rows.select(pl.concat_str("chrom", key, separator="\t")).to_series()


def _described(genes: pl.DataFrame) -> pl.DataFrame:
    label = pl.coalesce("symbol", "product", "own_name", "tag")
    # The product of tilS starts with "tRNA", but it is a protein.
    is_enzyme = pl.col("product").str.contains(_ENZYME).fill_null(False)
    names = [
        pl.when(~is_enzyme | pl.col(name).ne_missing(pl.col("product"))).then(name) for name in ("symbol", "own_name")
    ]
    by_names = pl.coalesce(_class_of(name) for name in (*names, pl.when(~is_enzyme).then("product")))
    kind = pl.col("best").replace_strict(dict(enumerate(_KINDS)), default=None, return_dtype=pl.String)
    rna_classes = {"tRNA": "transfer RNAs", "rRNA": "ribosomal RNAs"}
    gene_class = pl.coalesce(kind.replace_strict(rna_classes, default=None), by_names, pl.lit("other genes"))
    rna_kind = gene_class.replace_strict({words: key for key, words in rna_classes.items()}, default=None)
    if genes.height > MOST_LABELLED_GENES:
        label = pl.when(~label.str.contains(HYPOTHETICAL)).then(label)
    label = label.str.replace(r"(?i) ribosomal RNA$", " rRNA").str.replace(_FROM_MAKER, "$1")
    return genes.select(
        "family",
        gene_kind=pl.coalesce(pl.when("is_pseudo").then(pl.lit("pseudogene")), kind, rna_kind, pl.lit("gene")),
        gene_label=label.str.replace(_WITH_TYPE, "${1}${2}"),
        gene_class=gene_class,
    )


def _class_of(name: pl.Expr) -> pl.Expr:
    name = name.str.replace(r"(?i)^mt[-:]", "")
    return pl.coalesce(pl.when(name.str.contains(f"(?i)^({sign})")).then(pl.lit(own)) for own, sign in _CLASSES.items())
