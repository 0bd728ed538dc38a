"""Reads JCVI's anchors, which are pairs of genes, and its simple files, which are blocks. BED files place the genes."""

import re
from pathlib import Path

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Log, Place, counted, error, listing
from circspec.formats.alignments.pairwise import (
    SHAPES,
    TWO_GENOMES_HINT,
    alignment_table,
    as_two_genomes,
    shared_names,
    strand_sign,
)
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, OPTION, Request, Sequence, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.loading import load, read_lines, split
from circspec.formats.text.splitting import TEXT, WHITESPACE

_BLOCK_FIELDS = ("gene1", "last_gene1", "gene2", "last_gene2", "score", "orientation")
_PAIR = re.compile(r"\s*[^\s#]\S*\s+\S+\s+[0-9.]+L?\s*$")
_BLOCK = re.compile(r"\s*(?:\S*[A-Za-z]\S*\s+){4}[0-9]+\s+[-+]\s*$")
_BLOCK_HEADER = r"^\s*StartGeneA\s"
_ENDINGS = (".anchors", ".simple")
_NAME_PARTS = re.compile(r"(?i)(?:\.lifted)?\.(?:anchors|simple)\b.*")
# JCVI gives its colours to Matplotlib, in which these letters are colours.
_COLORS = {
    "": "red",
    "r": "red",
    "g": "#008000",
    "b": "#0000ff",
    "c": "#00bfbf",
    "m": "#bf00bf",
    "y": "#bfbf00",
    "k": "black",
    "w": "white",
}


def _pairs(source: Source) -> pl.DataFrame:
    """Each block starts at a line of ###. An L after the score marks a pair that `liftover` added."""
    lines = read_lines(source, skip=None)
    is_mark = lines[TEXT].str.contains(r"^\s*#")
    cells = split(source, lines.filter(~is_mark), ("gene1", "gene2", "score"), WHITESPACE, required=2)
    scores = cells.with_columns(pl.col("score").str.strip_suffix("L")).numbers("score")
    return cells.frame.select(
        "gene1",
        "gene2",
        scores,
        LINE,
        block=lines[TEXT].str.contains(r"^\s*###").cum_sum().filter(~is_mark).rle_id().cast(pl.Int64),
        lifted=pl.col("score").str.ends_with("L").fill_null(False),
    )


def _blocks(source: Source) -> pl.DataFrame:
    """A colour and a star before the first gene highlight a block."""
    lines = read_lines(source, skip=rf"^\s*#[^*\s]*(?:\s|$)|{_BLOCK_HEADER}")
    cells = split(source, lines, _BLOCK_FIELDS, WHITESPACE)
    color = pl.col("gene1").str.extract(r"^([^*]*)\*").replace(_COLORS)
    rows = cells.frame.select(
        pl.col("gene1").str.replace(r"^[^*]*\*", ""),
        *_BLOCK_FIELDS[1:4],
        cells.numbers("score"),
        LINE,
        block=pl.int_range(pl.len()),
        strand2=cells.strands("orientation"),
        color=color,
    )
    return rows.with_columns(rows["color"].alias(OPTION + "color")) if rows["color"].count() else rows


def _bed_names(source: Source) -> list[tuple[str, str]]:
    """JCVI takes the first two parts of the file's name. The other ways to split it allow for a dot in a name."""
    parts = _NAME_PARTS.sub("", source.path.name).split(".")
    splits = [(".".join(parts[:at]), ".".join(parts[at:])) for at in range(1, len(parts))]
    pair = re.split(r"-|_vs?_", parts[0])  # as people rename it
    return [*([(parts[0], parts[1])] if splits else []), *splits, *([(pair[0], pair[1])] if len(pair) == 2 else [])]


def _bed_files(source: Source) -> list[Source] | None:
    def beside(stem: str) -> Path | None:
        paths = (source.path.parent / (stem + ending) for ending in (".bed", ".bed.gz"))
        return next((path for path in paths if path.is_file()), None)

    for stems in _bed_names(source):
        if len(paths := list(filter(None, map(beside, stems)))) == len(stems):
            return [Source(path, source.name.removesuffix(source.path.name) + path.name) for path in paths]
    return None


def _no_bed_files(source: Source) -> CircspecError:
    hint = "put the BED files that JCVI was run on in the same folder"
    if names := _bed_names(source):
        needed = list(dict.fromkeys(f"{stem}.bed" for stem in names[0]))
        absent = [name for name in needed if not (source.path.parent / name).is_file()]
        message = f"the gene positions are in {' and '.join(needed)}, but this folder has no {' or '.join(absent)}"
    else:
        message = "the gene positions are in two BED files, but the name of this file does not say which"
        hint += ", and name this file after them: a.b.anchors for a.bed and b.bed"
    return error("no_gene_table", message, Place(source.name), hint)


def _genes(bed: Source) -> pl.DataFrame:
    cells = load(bed, ("chrom", "start", "end", "name"))
    genes = pl.DataFrame([*map(cells.required, ("chrom", "name")), *map(cells.integers, ("start", "end"))])
    return genes.unique("name", keep="last", maintain_order=True)


def _end(source: Source, rows: pl.DataFrame, genes: pl.DataFrame, side: int) -> pl.DataFrame:
    """Returns one end of each row: its gene, or the span from its first gene to its last."""
    first, last = (
        rows.select(name=column).join(genes, on="name", how="left", maintain_order="left")
        for column in (f"gene{side}", f"last_gene{side}" if "last_gene1" in rows.columns else f"gene{side}")
    )
    apart = (first["chrom"] != last["chrom"]).arg_true()
    if len(apart):
        message = f"{first['name'][apart[0]]} and {last['name'][apart[0]]} are on different sequences"
        raise Cells(source, rows).fail(apart[0], None, message, "use the BED files that JCVI was run on")
    end = first.select(
        chrom=pl.when(last["chrom"].is_not_null()).then("chrom"),
        start=pl.min_horizontal("start", last["start"]),
        end=pl.max_horizontal("end", last["end"]),
    )
    return end.select(pl.all().name.suffix("2" if side == 2 else ""))


def _without_unplaced(source: Source, rows: pl.DataFrame, beds: list[Source], log: Log) -> pl.DataFrame:
    placed = rows.drop_nulls(["chrom", "chrom2"])
    if count := rows.height - placed.height:
        row = rows.filter(pl.col("chrom").is_null() | pl.col("chrom2").is_null()).row(0, named=True)
        side = 1 if row["chrom"] is None else 2
        names = dict.fromkeys(f"'{row[column]}'" for column in (f"gene{side}", f"last_gene{side}") if column in row)
        reason = f"{beds[side - 1].path.name} has no gene {' or none named '.join(names)}"
        place, hint = source.place(row[LINE]), "use the BED files that JCVI was run on"
        if placed.is_empty():
            raise error("bad_data", reason, place, hint)
        message = f"{counted(count, 'row')} dropped{':' if count == 1 else '; the first:'} {reason}"
        log.warn("missing_position", message, place, hint)
    return placed


def _sequences(rows: pl.DataFrame, genes: list[pl.DataFrame], is_one_genome: bool) -> tuple[Sequence, ...]:
    """Returns the linked sequences, each up to its last gene. Two genomes that share a name are two groups."""
    used = [rows["chrom"], rows["chrom2"]]
    if is_one_genome:
        genes, used = genes[:1], [pl.concat(used)]
    sides = [
        own.filter(pl.col("chrom").is_in(names.implode())).group_by("chrom", maintain_order=True).agg(pl.max("end"))
        for own, names in zip(genes, used, strict=True)
    ]
    grouped = as_two_genomes(sides)
    return grouped if shared_names(grouped) else tuple(replace(each, group=None) for each in grouped)


def _read(source: Source, request: Request, log: Log) -> Table:
    is_simple = ".simple" in source.path.suffixes or _has_blocks(source)
    rows = _blocks(source) if is_simple else _pairs(source)
    rows = rows.with_columns(
        name=pl.col("block").cast(pl.String) if is_simple else pl.col("gene1") + "--" + pl.col("gene2")
    )
    beds = _bed_files(source)
    if beds is None:
        if request.shape != "records":
            raise _no_bed_files(source)
        (fault,) = _no_bed_files(source).diagnostics
        if not request.whole_sectors:
            log.add(replace(fault, severity="note"))
        return Table(rows)
    genes = list(map(_genes, beds))
    ends = [_end(source, rows, own, side) for side, own in enumerate(genes, 1)]
    placed = _without_unplaced(source, rows.hstack([*ends[0], *ends[1]]), beds, log).with_columns(strand=pl.lit("+"))
    if not is_simple:
        # A block is inverted if the genes of one side come in the opposite order to those of the other.
        first, second = (pl.col(name).rank() - pl.col(name).rank().mean() for name in ("start", "start2"))
        placed = placed.with_columns(strand2=strand_sign((first * second).sum().over("block", "chrom", "chrom2") < 0))
    sequences = _sequences(placed, genes, beds[0].path == beds[1].path)
    _warn_of_shared_names(source, request, sequences, beds, log)
    # The last gene is not the end of its sequence, so these lengths serve only where nothing else gives any.
    table = alignment_table(source, request, log, placed, sequences if request.sectors is None else ())
    skipped = {"missing_position": rows.height - placed.height} if placed.height < rows.height else {}
    return replace(table, skipped=skipped, companions=tuple(dict.fromkeys(bed.path for bed in beds)))


def _warn_of_shared_names(
    source: Source, request: Request, sequences: tuple[Sequence, ...], beds: list[Source], log: Log
) -> None:
    if request.shape != "links" or request.sectors is None or request.sectors.has_groups:
        return
    if shared := shared_names(sequences):
        log.warn(
            "two_genomes",
            f"{beds[0].path.name} and {beds[1].path.name} both have {listing(shared)}, so two genomes share sectors",
            Place(source.name),
            TWO_GENOMES_HINT,
        )


def _has_blocks(source: Source) -> bool:
    lines = [line[:1000] for line in source.head[:20] if line.strip()]
    return bool(lines) and (bool(re.match(_BLOCK_HEADER, lines[0])) or all(map(_BLOCK.match, lines)))


def _recognises(source: Source) -> bool:
    """Without JCVI's ending or its ### lines, these rows could be any table of names."""
    lines = [line[:1000] for line in source.head[:20] if line.strip()]
    if set(_ENDINGS) & set(source.path.suffixes) and (_has_blocks(source) or any(map(_PAIR.match, lines))):
        return True
    starts_with_mark = len(lines) > 1 and lines[0].strip() == "###"
    return starts_with_mark and all(line.strip() == "###" or _PAIR.match(line) for line in lines)


ANCHORS = Format(
    name="anchors",
    summary="JCVI's synteny: a link for each pair of genes, or in a .simple file for each block. "
    "For a.b.anchors, a.bed and b.bed must be in the same folder",
    endings=(".anchors", ".anchors.simple"),
    shapes=SHAPES,
    coordinates="those of the genes in the BED files",
    columns="`name`, `gene1`, `gene2`, `score`, `block` (its number), and `lifted`; in a .simple file `last_gene1`, "
    "`last_gene2` and `color` (from a prefix such as `g*`, which colours the link)",
    fields={
        **dict.fromkeys(("chrom", "start", "end"), "gene1, in the first BED file"),
        **dict.fromkeys(("chrom2", "start2", "end2"), "gene2, in the second BED file"),
        "name": "the genes, or the block's number",
        "strand": "always +",
        "strand2": "the block's orientation",
    },
    recognises=_recognises,
    read=_read,
    aliases=("jcvi",),
)
