"""Reads GFF2, GTF and GFF3."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import takewhile

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Log, Place, counted, error, listing
from circspec.formats.format import Format
from circspec.formats.genes.gff_attributes import attribute_columns, has_equals_signs, unescaped
from circspec.formats.genes.gff_lengths import declared_sequences, sequences_in_comments, with_biosources
from circspec.formats.genes.hierarchy import first_of, with_trans_spliced_apart
from circspec.formats.intervals.bed import is_score, is_strand
from circspec.formats.io.parts import WholeFileNeededError
from circspec.formats.io.source import Source
from circspec.formats.shapes import extents, sector_rows, sequences_of
from circspec.formats.table import LINE, Request, Sequence, Shape, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.columns_key import with_free_name
from circspec.formats.text.in_parts import read_in_parts
from circspec.formats.text.loading import load, read_tabbed
from circspec.formats.text.number_formats import is_number
from circspec.formats.text.sample import Sample, sample_lines
from circspec.formats.text.track_line import first_track, row_colors

_FIELDS = ("chrom", "source", "type", "start", "end", "score", "strand", "phase", "attributes")
_NAME_KEYS = ("Name", "name", "gene_name", "gene", "locus_tag", "ID", "gene_id", "transcript_id", "group")
_CHUNK_BASES = 1 << 22
_AFTER_FASTA = re.compile(rb"\n(?:##|[^>#\n][^\t\n]*+\t[^\n0-9]*+[0-9])")  # a directive or a feature
_AMINO_ACID = re.compile(rb"(?i)[EFILPQ]")  # letters that stand for no base


def _sections(text: bytes) -> tuple[bytes, bytes]:
    """Returns the features, on their own lines, and the FASTA records. Joined files have several sections of each."""
    features, fasta, at = [], [], 0
    while start := text.find(b"\n>", at) + 1:
        resumed = _AFTER_FASTA.search(text, start)
        end = resumed.start() if resumed else len(text)
        features += [text[at:start], b"\n" * text.count(b"\n", start, end) if resumed else b""]
        fasta.append(text[start:end])
        at = end
    return b"".join([*features, text[at:]]), b"\n".join(fasta)


def _fasta_records(text: bytes) -> Iterator[tuple[str, bytes]]:
    for record in (b"\n" + text).split(b"\n>")[1:]:
        title, _, letters = record.partition(b"\n")
        yield (title.split() or [b""])[0].decode(), letters.partition(b"#")[0].translate(None, b" \t\n")


def _contigs(text: bytes, rows: pl.DataFrame) -> list[tuple[str, bytes]]:
    """Returns the records of the FASTA section, without the proteins and transcripts that some programs add."""
    if not text:
        return []
    annotated, features = set(rows["chrom"].unique()), set(rows.select(first_of(rows, "ID")).to_series())
    return [
        (name, letters)
        for name, letters in _fasta_records(text)
        if name in annotated or not (name in features or _AMINO_ACID.search(letters, 0, 200))
    ]


def _bases(contigs: list[tuple[str, bytes]]) -> Iterator[tuple[str, int, bytes]]:
    for name, letters in contigs:
        for offset in range(0, len(letters), _CHUNK_BASES):
            yield name, offset, letters[offset : offset + _CHUNK_BASES]


def _scores(cells: Cells, log: Log) -> pl.Series:
    """Some programs put several scores in one cell. Few figures use the score, so that is no reason to stop."""
    try:
        return cells.numbers("score")
    except CircspecError as fault:
        first = fault.diagnostics[0]
        log.warn("bad_data", f"{first.message}, so such rows have no score", first.place, "write a number or a dot")
        return cells.text("score").cast(pl.Float64, strict=False)


def _rows(cells: Cells, log: Log) -> pl.DataFrame:
    columns = {
        "chrom": unescaped(cells.required("chrom")),
        "start": cells.integers("start") - 1,
        "end": cells.integers("end"),
        "score": _scores(cells, log),
        "strand": cells.strands("strand"),
        "type": cells.labels("type"),
        "source": cells.labels("source"),
        "phase": cells.integers("phase", optional=True),
    }
    attributes = attribute_columns(cells, "attributes")
    names = [attributes[key].cast(pl.String) for key in _NAME_KEYS if key in attributes]
    columns["name"] = (
        pl.select(pl.coalesce(names)).to_series() if names else cells.lines.clear(cells.frame.height).cast(pl.String)
    )
    for column in (*attributes.values(), *cells.extras(cells.names[len(_FIELDS) :])):
        if column.name != "name":
            column = with_free_name(column, columns)
            columns[column.name] = column
    return pl.DataFrame(columns | {LINE: cells.lines})


def _declared_sequences(features: Table, contigs: list[tuple[str, bytes]]) -> dict[str, Sequence]:
    declared = declared_sequences(features.sequences, features.rows)
    for name, letters in contigs:
        declared[name] = replace(declared.get(name, Sequence(name, 0)), start=0, end=len(letters))
    return declared


def _feature_sample(source: Source) -> Sample:
    """The first rows, without the FASTA section, whose lines may outnumber them."""
    if "\n>" not in "\n".join(source.head):
        return source.sample
    features = list(takewhile(lambda line: not line.startswith(">"), source.head))
    return sample_lines(features, source.request, None) if features else source.sample


def _saved_by_spreadsheet(source: Source) -> bool:
    sample = _feature_sample(source)
    if not sample.matches_columns(is_number, is_number, at=3):
        return False
    quoted = any(line.startswith('"') and not line.startswith('"#') for line in source.head[:200])
    return quoted or sample.delimiter in ",;" or sample.header is not None or sample.title_line is not None


def _read_features(source: Source, request: Request, log: Log) -> Table:
    """Returns the rows, and the sequences that the comments declare."""
    (features, fasta), is_resaved = _sections(source.text), _saved_by_spreadsheet(source)
    if source.is_part and (is_resaved or fasta or features.startswith(b">")):
        raise WholeFileNeededError
    rows = _rows(load(source, _FIELDS) if is_resaved else read_tabbed(source, features, _FIELDS, 8), log)
    return Table(rows, tuple(sequences_in_comments(features).values()))


def _read(source: Source, request: Request, log: Log) -> Table:
    # A transcript's rows are looked at together, and `columns` chooses from the finished table.
    own = replace(request, streamed=False, mentioned=None if request.columns else request.mentioned)
    features = read_in_parts(_read_features, source, own, log, 0)
    rows, fasta = features.rows, _sections(source.text)[1] if source.is_in_memory else b""
    contigs = _contigs(fasta, rows)
    declared = with_biosources(_declared_sequences(features, contigs), rows, source.head)
    bases = partial(_bases, contigs) if contigs else None
    if request.shape == "bases" and bases is None:
        hint = "use the FASTA, 2bit or GenBank file of this genome"
        raise error("wrong_shape", "this file has no ##FASTA section, so it has no bases", Place(source.name), hint)
    if request.shape not in ("sectors", "bases"):
        whole = tuple(each for each in declared.values() if each.start == 0)
        rows = rows.with_columns(row_colors(source, rows) if first_track(source) else [])
        rows = with_trans_spliced_apart(rows) if request.shape == "intervals" else rows
        return replace(features, rows=rows, sequences=whole, bases=bases)

    guessed = extents(rows).filter(~pl.col("chrom").is_in(list(declared)))
    if not guessed.is_empty():
        message = f"the length of {counted(guessed.height, 'sequence')} is guessed from the last feature"
        hint = "add ##sequence-region lines, or take the lengths from a .fai or chrom.sizes file"
        log.warn("guessed_length", f"{message}: {listing(guessed['chrom'])}", source.place(guessed[LINE][0]), hint)
    sequences = (*declared.values(), *sequences_of(guessed))
    return Table(sector_rows(sequences), sequences, bases=bases)


def _dialect(source: Source) -> str | None:
    sample = _feature_sample(source)
    version = next((found for line in source.head[:20] if (found := re.match(r"##gff-version\s+(\d)", line))), None)
    phased = sample.matches_columns(is_number, is_number, is_score, is_strand, lambda cell: cell in ".012", at=3)
    if source.is_binary or (not version and not (phased and not sample.is_numeric(2))):
        return None
    attributes = [" ".join(row[8:]) for row in sample.rows if len(row) > 8]
    if has_equals_signs(attributes) or (version and version[1] == "3" and not attributes):
        return "gff3"
    return "gtf" if any("gene_id" in each for each in attributes) else "gff2"


def _format(name: str, summary: str, endings: tuple[str, ...], *more: Shape) -> Format:
    return Format(
        name=name,
        summary=summary,
        endings=endings,
        shapes=("intervals", "sectors", *more),
        coordinates="1-based, inclusive",
        columns="`name`, `type`, `score`, `strand`, `source`, `phase`, and one column per attribute",
        recognises=lambda source: _dialect(source) == name,
        read=_read,
        aliases=tuple(ending[1:] for ending in endings),
        fields={"chrom": "seqid", "name": f"the first attribute of {', '.join(_NAME_KEYS)}"},
        guesses="As a karyotype, the length of a sequence that the file does not declare. "
        "Add a `##sequence-region` line, or use a file of lengths",
    )


FORMATS = (
    _format(
        "gff3",
        "GFF3, including sequence lengths (also Prodigal's), circularity and ##FASTA sequences",
        (".gff3", ".gff"),
        "bases",
    ),
    _format("gtf", "Gene transfer format", (".gtf",)),
    _format("gff2", "GFF version 1 or 2", (".gff2",)),
)
