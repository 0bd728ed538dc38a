"""The facts about a file that recipes test and refer to. Each is worked out when it is first used."""

import math
import re
from functools import cached_property
from typing import Any

import polars as pl

from circspec.data.scope import ploidy
from circspec.data.trees.rows import tree_rows
from circspec.diagnostics import listing
from circspec.formats.genes.hierarchy import first_of
from circspec.formats.genes.meaning import MITOCHONDRIAL_CLASSES, PLASTID_CLASSES, with_gene_columns
from circspec.formats.table import VALUES, MoleculeKind
from circspec.formats.variants.allele_fraction import is_somatic
from circspec.inputs.file_facts import escaped, label_of, main_biosource, organism_title, samples_in
from circspec.spec.option_types import as_list
from circspec.spec.templating import as_expression
from circspec.tools.init.genomes import is_within_one, maps_short_queries
from circspec.tools.init.plain.numeric import are_copies, number_columns
from circspec.tools.init.recipes.table_facts import TableFacts
from circspec.tools.init.sectors import genome_of

_KINDS_BY_FORMAT = {
    **dict.fromkeys(("gwas", "gwas-traits"), "associations"),
    **dict.fromkeys(("vcf", "bcf", "mutation-maf"), "variants"),
    **dict.fromkeys(("purple", "ascat", "facets", "seg", "cnvkit", "control-freec"), "copy number"),
    **dict.fromkeys(("arriba", "star-fusion"), "fusions"),
    **dict.fromkeys(("mcscanx-gff", "feature-table", "bakta", "gff2", "gff3", "gtf"), "annotation"),
    **dict.fromkeys(("genbank", "embl", "snapgene"), "annotation"),
    "collinearity": "blocks",
    "repeatmasker": "repeats",
}
_NAMED_MOLECULES: dict[MoleculeKind, str] = {
    "plastid": r"chloroplast|plastid|plastome|(?<![a-z])(cp|pt)(dna)?(?![a-z0-9])",
    "mitochondrion": r"mito|(?<![a-z])mt(dna)?(?![a-z0-9])",
    "plasmid": "plasmid",
}
_LARGEST_ORGANELLE = 1_500_000
_LARGEST_PLASMID = 400_000  # bases; a longer one is drawn as a bacterium is
_PLASMID_NAME = re.compile(r"^p[A-Z]|(?i:plasmid)")
_CHROMOSOME = r"(?i)^(chr(om(osome)?)?|LG)?[_ ]?(\d{1,2}[A-D]?|[IVX]+|[YWZ])$"
_NO_FEATURES = ["source", "region", "chromosome", "contig", "remark", "intron", "D-loop"]
_SUBSTITUTIONS = ["SNV", "SNP"]
_SMALL = [*_SUBSTITUTIONS, "MNV", "INDEL", "DNP", "TNP", "ONP"]
_GENOME_WIDE = 5e-8
_ARRAY = (2_000, 1_000_000)  # markers; with fewer, the file is probably a selection of the best
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Facts(TableFacts):
    """Every public property is a fact. A text that is meant for the figure has its stars escaped."""

    @cached_property
    def kind(self) -> str:
        file = self.file
        if file.is_tree:
            return "tree"
        if file.only_lengths:
            return "sequence" if file.has_bases else "lengths"
        if not file.is_placed:
            return "table"
        if file.format.name in _KINDS_BY_FORMAT:
            return _KINDS_BY_FORMAT[file.format.name]
        if file.format.name == "bed" and {"name", "strand"} <= set(file.rows.columns) and self._organelle:
            return "annotation"
        return "alignment" if file.is_alignment else "links" if "chrom2" in file.rows.columns else "intervals"

    @property
    def format(self) -> str:
        return self.file.format.name

    @property
    def name(self) -> str:
        return self.file.path.name

    @property
    def path(self) -> str:
        return self.file.written

    @property
    def label(self) -> str:
        return escaped(label_of(self.file.path))

    @property
    def rows(self) -> int:
        return self.file.rows.height

    @property
    def has_values(self) -> bool:
        return "value" in self.file.rows.columns or (self.format == "table" and bool(number_columns(self.file.rows)))

    # Sequences

    @property
    def has_bases(self) -> bool:
        return self.file.has_bases

    @property
    def is_whole_genome(self) -> bool:
        return self.file.is_whole_genome or self.kind == "annotation"

    @property
    def has_lengths(self) -> bool:
        return bool(self.file.sequences)

    @cached_property
    def _lengths(self) -> dict[str, float]:
        declared = {each.name: each.end for each in self.file.sequences}
        return declared or dict(self.file.extents.select("chrom", "high").iter_rows())

    @property
    def length(self) -> float:
        return sum(self._lengths.values())

    @property
    def sequences(self) -> int:
        return len(self._lengths)

    @property
    def circular(self) -> int:
        """The number of sequences that the file calls circular."""
        return sum(each.circular for each in self.file.sequences)

    @property
    def chromosomes(self) -> int:
        """The number of sequences with names such as `chr2` or `IV`."""
        return int(pl.Series(list(self._lengths), dtype=pl.String).str.contains(_CHROMOSOME).sum())

    @cached_property
    def assembly(self) -> str | None:
        genome = genome_of(self.file)
        return genome.name if genome else None

    @property
    def organisms(self) -> int:
        return len({each.biosource.organism for each in self.file.sequences if each.biosource} - {None})

    @property
    def title(self) -> str | None:
        return organism_title(main_biosource(self.file.sequences)) if self.organisms == 1 else None

    @cached_property
    def molecule(self) -> MoleculeKind | None:
        """What the header says of the longest sequence, unless its genes are those of an organelle."""
        stated = main_biosource(self.file.sequences).kind
        if stated is None and self.kind == "sequence" and self.length < _LARGEST_ORGANELLE:
            return next((kind for kind, sign in _NAMED_MOLECULES.items() if re.search(sign, self.name.lower())), None)
        if stated not in (None, "eukaryote") or self.kind not in ("annotation", "intervals"):
            return stated
        return self._organelle or stated or ("plasmid" if self._is_named_as_plasmid else None)

    @property
    def _is_named_as_plasmid(self) -> bool:
        names = (self.name, *self._lengths)
        return self.sequences == 1 and self.length < _LARGEST_PLASMID and any(map(_PLASMID_NAME.search, names))

    @cached_property
    def _organelle(self) -> MoleculeKind | None:
        """The organelle that many of its genes are typical of."""
        if self.length > _LARGEST_ORGANELLE or self.rows > 5_000:
            return None
        classes = self._genes["gene_class"]
        plastid, mitochondrial = (classes.is_in(own).sum() for own in (PLASTID_CLASSES, MITOCHONDRIAL_CLASSES))
        if max(plastid, mitochondrial) < max(3, len(classes) / 8):
            return None
        return "plastid" if plastid > mitochondrial else "mitochondrion"

    # Genes

    @cached_property
    def _features(self) -> pl.DataFrame:
        return with_gene_columns(self.file.rows)

    @cached_property
    def _genes(self) -> pl.DataFrame:
        """One record of each gene, or nearly so."""
        genic = self._features.drop_nulls("gene_kind")
        return genic.filter(type=self.gene_type) if self.gene_type else genic

    @cached_property
    def gene_type(self) -> str | None:
        """The type of record that there is one of for most genes."""
        rows = self.file.rows
        if rows.schema.get("type") != pl.String:
            return None
        counts = dict(rows["type"].value_counts().iter_rows())
        proteins = next((kind for kind in ("mRNA", "transcript", "CDS", "cds") if kind in counts), None)
        return "gene" if counts.get("gene", 0) * 2 > self._families_of(proteins) else proteins

    def _families_of(self, kind: str | None) -> int:
        """The number of genes or transcripts that the records of this type belong to."""
        rows = self.file.rows.filter(pl.col("type") == kind) if kind else self.file.rows.clear()
        family = first_of(rows, "Parent", "gene_id", "ID").fill_null(pl.int_range(pl.len()).cast(pl.String))
        return rows.select(family.n_unique()).item() if rows.height else 0

    @cached_property
    def genes(self) -> int:
        if self.kind != "annotation":
            return 0
        return int((self.file.rows["type"] == self.gene_type).sum()) if self.gene_type else self._genes.height

    @property
    def rna_genes(self) -> int:
        return int(self._features["gene_kind"].is_in(["tRNA", "rRNA", "tmRNA"]).sum()) if self.genes else 0

    @property
    def proteins(self) -> int:
        return self._count("CDS")

    @property
    def transcripts(self) -> int:
        return self._count("mRNA", "transcript")

    @property
    def has_introns(self) -> bool:
        """Whether there are many more pieces of coding sequence than genes."""
        return self.proteins > 0 and self.proteins > 1.5 * self._families_of("CDS")

    def _count(self, *types: str) -> int:
        rows = self.file.rows
        return int(rows["type"].is_in(types).sum()) if rows.schema.get("type") == pl.String else 0

    @property
    def has_functions(self) -> bool:
        """Whether most genes have a function, as Pharokka gives those of a phage."""
        rows = self.file.rows
        return "function" in rows and rows["function"].count() * 2 > self.genes

    @cached_property
    def other_features(self) -> str | None:
        """The kinds of its records that are no part of a gene, with their numbers."""
        if self.kind != "annotation" or self.file.rows.schema.get("type") != pl.String:
            return None
        types = self._features.filter(pl.col("gene_kind").is_null(), ~pl.col("type").is_in(_NO_FEATURES))["type"]
        counts = types.value_counts(name="count").sort("count", "type", descending=[True, False])
        return listing((f"{count:,} {kind}" for kind, count in counts.iter_rows()), 5) or None

    @property
    def is_construct(self) -> bool:
        """Whether it was made in a lab. Then its promoters and sites matter as much as its genes."""
        organism = main_biosource(self.file.sequences).organism or ""
        return bool(re.search(r"(?i)\bvector\b", organism) or (self.length < 20_000 and self._count("promoter")))

    @property
    def primers(self) -> int:
        return self._count("primer_bind")

    # Alignments

    @cached_property
    def between_genomes(self) -> bool:
        return self.kind == "alignment" and not is_within_one(self.file) and not maps_short_queries(self.file)

    @cached_property
    def within_genome(self) -> bool:
        return self.kind == "blocks" or (self.kind == "alignment" and is_within_one(self.file))

    @property
    def least_identity(self) -> float | None:
        """A round number below most of the identities."""
        if "identity" not in self.file.rows.columns or not self.file.rows["identity"].count():
            return None
        return math.floor(self.file.rows["identity"].quantile(0.02) or 0)

    # Variants

    @cached_property
    def sample_names(self) -> list[str]:
        return samples_in(self.file.table)

    @property
    def samples(self) -> int:
        return len(self.sample_names)

    @property
    def sample(self) -> str | None:
        """The name of its one sample, or of the tumour in a VCF."""
        return escaped(name) if (name := self.sample_names[0] if self.samples == 1 else self.file.tumour) else None

    @property
    def somatic(self) -> bool:
        is_of_tumours = self.format in ("mutation-maf", "cbioportal-sv")
        return is_of_tumours or (self.kind == "variants" and is_somatic(self.file.header, self.name))

    @property
    def substitutions(self) -> int:
        return self._count(*_SUBSTITUTIONS) if self.kind == "variants" else 0

    @property
    def indels(self) -> int:
        return self._count("INDEL", *(("INS", "DEL") if self.format == "mutation-maf" else ()))

    @property
    def small(self) -> int:
        return self.rows if self.format == "mutation-maf" else self._count(*_SMALL) if self.kind == "variants" else 0

    @property
    def structural(self) -> int:
        links = self.file.structural if self.kind == "variants" else self.file.rows if self.kind == "links" else None
        return links["sv_class"].count() if links is not None and "sv_class" in links.columns else 0

    @property
    def failed_calls(self) -> int:
        """The number of records that did not pass the caller's filters, if others did."""
        rows = self.file.rows
        passed = rows["FILTER"] == "PASS" if rows.schema.get("FILTER") == pl.String else pl.Series([True])
        return int((~passed.fill_null(False)).sum()) if passed.any() and not passed.all() else 0

    @property
    def share_of_longest(self) -> float:
        """The fraction of all the rows' bases that the 500 longest have."""
        sizes = (self.file.rows["end"] - self.file.rows["start"]).abs()
        return float(sizes.top_k(500).sum()) / max(float(sizes.sum()), 1)

    @property
    def is_log_ratio(self) -> bool:
        is_named_so = self.format in ("seg", "cnvkit") or self.file.value_column == "cnlr.median"
        return self.kind == "copy number" and is_named_so and not are_copies(self.file.rows["value"])

    @property
    def ploidy(self) -> float | None:
        return self.file.rows.select(ploidy()).item() if self.kind == "copy number" else None

    # Trees

    @cached_property
    def _nodes(self) -> pl.DataFrame | None:
        nodes = self.file.table.nodes
        return None if nodes is None else tree_rows(nodes, {}, True, {})

    @property
    def is_squashed(self) -> bool:
        """Whether a few long branches would press the rest of a tree into its centre, or against its rim."""
        if self._nodes is None:
            return False
        leaves, forks = (self._nodes.filter(leaf=is_leaf)["depth"] for is_leaf in (True, False))
        usual = leaves.sort()[len(leaves) // 2]
        at_centre = (leaves < 0.15 * max(leaves)).sum() > 0.8 * len(leaves)
        at_rim = (forks > 0.9 * usual).sum() > 0.8 * len(forks)
        is_level = (leaves < 1.1 * usual).sum() > 0.9 * len(leaves)
        return bool(at_centre or (at_rim and is_level))

    @property
    def has_support(self) -> bool:
        return self._nodes is not None and self._nodes["support"].drop_nulls().n_unique() > 1

    # Association results

    @cached_property
    def traits(self) -> list[dict[str, Any]]:
        """The `name` of each trait, and its `top` value of -log10 p."""
        if self.kind != "associations":
            return []
        rows, names = self.file.rows, self.file.table.value_names
        if VALUES in rows.columns:
            return [{"name": name, "top": rows[VALUES].list.get(at).max()} for at, name in enumerate(names)]
        return [{"name": self.label, "top": rows["value"].max()}]

    @property
    def trait_names(self) -> list[str]:
        return [each["name"] for each in self.traits]

    @property
    def best_value(self) -> str | None:
        """In a table of several traits, the expression for a marker's highest value."""
        names = self.file.table.value_names
        return f"-log10(min({', '.join(map(as_expression, names))}))" if len(names) > 1 else None

    @property
    def top(self) -> float:
        """The highest value of -log10 p. An excerpt may not have it."""
        return math.inf if self.file.table.is_excerpt else max((each["top"] or 0 for each in self.traits), default=0)

    @property
    def significance(self) -> float:
        """The usual threshold: 5e-8 for humans and for whole genomes, and Bonferroni's for the array of a species."""
        is_array = _ARRAY[0] <= self.rows <= _ARRAY[1] and not self.file.table.is_excerpt and self._is_whole_scan
        is_human = self.assembly in ("hg17", "hg18", "hg19", "hg38", "hs1")
        return float(f"{0.05 / self.rows:.2g}") if is_array and not is_human else _GENOME_WIDE

    @property
    def _is_whole_scan(self) -> bool:
        """Most markers of a scan are far from significant. A list of hits does not tell how many were tested."""
        rows = self.file.rows
        values = rows[VALUES].list.first() if VALUES in rows.columns else rows["value"]
        return (values < 1).sum() * 2 > values.count()

    @property
    def significance_text(self) -> str:
        digits, _, power = f"{self.significance:.1e}".partition("e")
        return f"{digits.removesuffix('.0')} × 10{str(int(power)).translate(_SUPERSCRIPTS)}"

    @property
    def _columns(self) -> pl.DataFrame:
        return self.file.rows if self.file.is_placed else self.cells

    def distinct(self, column: str | None) -> int:
        return self._columns[column].n_unique() if column else 0

    def column_like(self, patterns: str | list[str]) -> str | None:
        """Returns the first column that has values and whose name matches. Earlier patterns are tried first."""
        rows = self._columns
        names = [name for name in rows.columns if not name.startswith("_") and rows[name].count()]
        found = (name for each in as_list(patterns) for name in names if re.fullmatch(each, name, re.IGNORECASE))
        return next(found, None)
