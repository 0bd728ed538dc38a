"""Reads each data file to learn what it contains and where its rows lie."""

import os
from functools import cached_property
from pathlib import Path

import polars as pl
from msgspec import Struct

from circspec import formats
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Diagnostic, Log, Place, error
from circspec.formats.detection import detect
from circspec.formats.format import Format
from circspec.formats.refused import refuse_unread_format
from circspec.formats.shapes import sequences_of
from circspec.formats.table import LINE, REFERENCE, Request, Sequence, Span, Table
from circspec.genome.names import plain_name
from circspec.inputs.files import named_from

SMALL_VARIANTS = ["SNV", "MNV", "INDEL"]
_ALIGNMENTS = {"paf", "chain", "psl", "blast6", "blast7", "show-coords", "delta", "anchors", "syri"}
_LARGEST_SCAN = 200_000_000  # bytes; a larger BAM is taken to cover its genome, and a GWAS gives an excerpt
_SUMMARIES = 2000  # of a large bigWig, for each sequence
_EXTENTS = {"chrom": pl.String, "low": pl.Float64, "last": pl.Float64, "high": pl.Float64, "rows": pl.Int64}


class DataFile(Struct, frozen=True, dict=True):
    """A data file that was given to `init`, with its format and rows."""

    path: Path
    written: str  # its path as the spec gives it
    format: Format
    table: Table
    header: tuple[str, ...]  # its first lines
    structural: pl.DataFrame | None = None  # a VCF's structural variants, as links

    @property
    def rows(self) -> pl.DataFrame:
        return self.table.rows

    @property
    def title(self) -> str:
        """Returns the file's name without its folder and extensions."""
        name = self.path.name
        name = Path(name).stem if name.lower().endswith((".gz", ".bgz", ".bz2", ".xz")) else name
        return plain_name(Path(name).stem) or "data"

    @property
    def is_tree(self) -> bool:
        return "tree" in self.format.shapes

    @property
    def is_annotated_sequence(self) -> bool:
        """Returns whether its records are whole sequences with their features."""
        return self.format.name in ("genbank", "embl", "snapgene")

    @property
    def is_flows(self) -> bool:
        return "chrom2" in self.rows.columns and "start" not in self.rows.columns

    @property
    def is_alignment(self) -> bool:
        return self.format.name in _ALIGNMENTS

    @property
    def is_deferred(self) -> bool:
        return bool(self.table.signal or self.table.batches)

    @cached_property
    def has_bases(self) -> bool:
        if "bases" not in self.format.shapes or ".faa" in self.path.suffixes:
            return False
        if self.only_lengths:
            return True
        try:
            return formats.read(self.path, str(self.path), Request("bases"), Log()).bases is not None
        except CircspecError:
            return False  # annotation alone

    @cached_property
    def only_lengths(self) -> bool:
        """Returns whether its records are whole sequences, and not features on them."""
        if self.format.shapes[0] == "sectors" or self.format.name == "cytoBand":
            return not self.is_tree
        rows = self.rows
        if (
            self.format.name not in ("table", "bed", "circos")
            or "start" not in rows.columns
            or "chrom2" in rows.columns
        ):
            return False
        whole = rows.height > 1 and rows["chrom"].is_unique().all() and (rows["start"] <= 1).all()
        return bool(self.table.sequences) or (whole and "value" not in rows.columns)

    @property
    def is_placed(self) -> bool:
        """Returns whether it has rows at positions on sequences."""
        return "start" in self.rows.columns and not self.only_lengths and not self.is_tree

    @cached_property
    def sequences(self) -> tuple[Sequence, ...]:
        """Returns the sequences whose lengths the file specifies."""
        if self.format.name == "anchors":
            return ()  # its sequences only reach as far as their last genes
        if self.only_lengths and not self.table.sequences:
            return sequences_of(self.rows.group_by("chrom", maintain_order=True).agg(pl.min("start"), pl.max("end")))
        return tuple(each for each in self.table.sequences if each.end > 0 and not self.is_tree)

    @cached_property
    def extents(self) -> pl.DataFrame:
        if not self.is_placed:
            return extents_of()
        if self.is_deferred:
            return extents_of(*self._scanned())
        rows = self.rows
        if self.format.name == "gff3" and self.sequences:
            # A record for the whole sequence says nothing of where the features lie.
            lengths = pl.col("chrom").replace_strict({each.name: each.end for each in self.sequences}, default=None)
            rows = rows.filter((pl.col("end") - pl.col("start")).ne_missing(lengths))
        return extents_of(*ends_of(rows), *([] if self.structural is None else ends_of(self.structural)))

    def _scanned(self) -> list[pl.DataFrame]:
        spans = [Span(each.name, 0, int(each.end), each.end / _SUMMARIES) for each in self.sequences]
        if self.table.signal:
            summaries = self.table.signal(spans, False)
            return [rows.with_columns(chrom=pl.lit(span.name)) for span, rows in zip(spans, summaries, strict=True)]
        if not self.table.batches or self.path.stat().st_size > _LARGEST_SCAN:
            return [self.rows]
        names = pl.Series([each.name for each in self.table.sequences])
        return [
            batch.rows.select("start", "end", chrom=names.gather(batch.rows[REFERENCE]))
            for batch in self.table.batches(spans)
        ]

    def on_targets(self) -> "DataFile":
        """Returns an alignment as intervals on its targets only."""
        targets = set(self.rows["chrom"].unique())
        sequences = tuple(each for each in self.table.sequences if each.name in targets)
        return replace(
            self, table=replace(self.table, rows=self.rows.drop("chrom2", "start2", "end2"), sequences=sequences)
        )


def ends_of(rows: pl.DataFrame) -> list[pl.DataFrame]:
    """Returns the intervals of the rows. For links, it also returns those of their second ends."""
    suffixes = [end for end in ("", "2") if {f"chrom{end}", f"start{end}"} <= set(rows.columns)]
    return [rows.select(chrom=f"chrom{end}", start=f"start{end}", end=f"end{end}") for end in suffixes]


def extents_of(*intervals: pl.DataFrame) -> pl.DataFrame:
    """Returns for each `chrom` its number of `rows`, their `low` and `high` positions, and the `last` start."""
    low, high = pl.min_horizontal("start", "end"), pl.max_horizontal("start", "end")
    parts = (
        rows.drop_nulls(["chrom", "start", "end"])
        .group_by("chrom", maintain_order=True)
        .agg(low=low.min(), last=low.max(), high=high.max(), rows=pl.len())
        for rows in intervals
    )
    return pooled(*parts)


def pooled(*all_extents: pl.DataFrame) -> pl.DataFrame:
    empty = pl.DataFrame(schema=_EXTENTS)
    together = pl.concat([empty, *(extents.cast(empty.schema) for extents in all_extents)])
    return together.group_by("chrom", maintain_order=True).agg(pl.min("low"), pl.max("last", "high"), pl.sum("rows"))


def survey(path: Path, folder: Path, beside_tree: bool = False, excerpts: bool = False) -> DataFile:
    """Reads one file. `folder` is the spec's folder. A table that is used with a tree needs no positions.

    With `excerpts`, very large association results are judged by an excerpt.
    """
    if not os.path.isfile(path):  # noqa: PTH113 (never raises)
        what = "this is a folder" if os.path.isdir(path) else "cannot find this file"  # noqa: PTH112
        raise error(
            "missing_file", what, Place(str(path)), "give local data files; `circspec formats` lists the formats"
        )

    def read(request: Request) -> Table:
        # The trial build reports the reader's warnings.
        return formats.read(path, str(path), request, Log())

    request = Request(deferred=True)
    source = formats.Source(path, str(path), request=request)
    refuse_unread_format(source)
    found = detect(source, request)
    if found.name in ("gwas", "vcf"):  # their layers use only standard columns
        is_huge = path.stat().st_size > _LARGEST_SCAN
        request = replace(request, mentioned="", excerpt=excerpts and is_huge and found.name == "gwas")
    table = read(Request("intervals", whole_sectors=True) if beside_tree and found.generic else request)
    rows, structural = table.rows, None
    if rows.is_empty() and not table.sequences:
        raise error("empty_file", "this file has no records", Place(str(path)), "check the step that wrote this data")
    if "chrom" not in rows.columns:
        # Anchors have no positions without their BED files, and reading them as links says so.
        table = read(Request("links" if found.name == "anchors" else "flows"))
    elif found.name in ("vcf", "bcf"):
        structural = (
            None if rows["type"].is_in([*SMALL_VARIANTS, "REF", "OVERLAP"]).all() else read(Request("links")).rows
        )
    elif (
        found.name == "circos" and "value" not in rows.columns and (rows["start"] > rows["end"]).sum() > rows.height / 2
    ):
        table = read(Request("intervals", fourth="value"))  # a position and a value
    return DataFile(path, named_from(folder, path), found, table, tuple(source.head), structural)


def survey_all(paths: list[Path], folder: Path, log: Log, excerpts: bool) -> list[DataFile]:
    """Reads all files, and reports all unreadable ones together. Among several, an index or empty file is ignored."""
    files: dict[Path, DataFile] = {}
    faults = []
    for path in paths:
        if len(paths) > 1 and path.suffix in (".bai", ".csi", ".tbi", ".gzi", ".crai"):
            log.note("index_file", "this file is an index, so it gets no layer", Place(str(path)))
            continue
        try:
            files[path] = survey(path, folder, excerpts=excerpts)
        except CircspecError as fault:
            faults.append((path, fault))
    if any(each.is_tree for each in files.values()):
        for path in [path for path, _ in faults] + [path for path, each in files.items() if each.is_flows]:
            files[path] = survey(path, folder, beside_tree=True)
        faults = []
    reported = [diagnostic for _, fault in faults for diagnostic in fault.diagnostics]
    if any(each.code != "empty_file" for each in reported) or (reported and not files):
        raise CircspecError(*map(_with_remedy, reported))
    for diagnostic in reported:
        log.add(replace(diagnostic, severity="warning", message=f"{diagnostic.message}, so it gets no layer"))
    return [files[path] for path in paths if path in files]


def warn_of_gaps(file: DataFile, log: Log) -> None:
    """Warns about content that the file's layers would ignore without a message."""
    if file.rows.is_empty():
        log.warn("empty_file", "this file has no records, so it gets no layer", Place(str(file.path)))
    texts = file.rows.select(pl.col(pl.String)) if file.format.name == "table" else pl.DataFrame()
    for column in texts.drop("chrom", "chrom2", "name", strict=False):
        not_numbers = column.is_not_null() & column.cast(pl.Float64, strict=False).is_null()
        if 0 < not_numbers.sum() * 2 < column.count():
            first = file.rows.filter(not_numbers).row(0, named=True)
            message = f"'{column.name}' is not drawn as numbers, because it also contains '{first[column.name]}'"
            log.warn("text_in_values", message, Place(str(file.path), first[LINE]), "fix that cell, or write NA")


def _with_remedy(fault: Diagnostic) -> Diagnostic:
    """Extends a reader's hint, which may name a key of `data` although there is no spec yet."""
    if fault.code != "unknown_columns":
        return fault
    return replace(fault, hint=f"name the columns chrom, start and end; or write this layer by hand, and {fault.hint}")
