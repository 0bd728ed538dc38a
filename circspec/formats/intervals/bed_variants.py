"""Reads the formats that add their own columns to the first columns of BED."""

import re
from collections.abc import Callable, Mapping

import polars as pl
from msgspec import Struct, field

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.intervals import bed
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.assemble import ColumnLayout, ParsedRows
from circspec.formats.text.headers import normalize_header
from circspec.formats.text.number_formats import is_number, is_whole
from circspec.formats.text.sample import Test
from circspec.formats.text.track_line import first_track, track_type
from circspec.formats.text.value_lists import summed

_MISSING_EXPRESSION = -10000
_MAX_EXPERIMENTS = 100_000

_is_bases = re.compile("[ACGTNacgtn]+$").match
_is_read = re.compile("(?:N|[ACGTNacgtn]{12,})$").match
_is_alleles = re.compile("[-ACGTNacgtn]+(?:/[-ACGTNacgtn]+)*$").match
_is_numbers = re.compile(r"[-+.\deE]+(?:,[-+.\deE]+)*,?$").match


def _is_log_p(cell: str) -> bool:
    return is_number(cell) and (not cell.startswith("-") or re.fullmatch(r"-[01](?:[.,]0*)?", cell) is not None)


def _minus_one_as_null(parsed: ParsedRows, source: Source) -> Table:
    cells = parsed.cells
    columns = [cells.numbers("pValue"), cells.numbers("qValue")]
    columns += [cells.integers("peak", optional=True)] if "peak" in cells.names else []
    known = {column.name: column.replace(-1, None) for column in columns}
    copies = [known[name].alias(role) for role, name in parsed.roles.items() if name in known]
    return parsed.table(*known.values(), *(copy for copy in copies if copy.name not in known))


def _with_experiments(parsed: ParsedRows, source: Source) -> Table:
    """Puts each score at the index of its experiment id, since a row may omit or reorder experiments."""
    cells = parsed.cells
    ids, scores = cells.lists("expIds"), cells.lists("expScores", pl.Float64)
    cells.check_list_lengths("expCount", {"expIds": ids, "expScores": scores})
    out_of_range = ~ids.list.max().is_between(0, _MAX_EXPERIMENTS) | (ids.list.min() < 0)
    cells.refuse(out_of_range, "expIds", "expected experiment numbers that start at 0, found {}")
    names = [name for name in first_track(source).get("expnames", "").split(",") if name]
    pairs = pl.DataFrame({"id": ids, "score": scores}).with_row_index("row").explode("id", "score").drop_nulls("id")
    width = max(len(names), pairs.select(pl.col("id").max().fill_null(0)).item() + 1)
    slots = pl.repeat(None, len(ids) * width, dtype=pl.Float64, eager=True)
    slots.scatter(pairs["row"].cast(pl.Int64) * width + pairs["id"], pairs["score"].replace(_MISSING_EXPRESSION, None))
    values = [] if "value" in parsed.roles else summed(slots.reshape((len(ids), width)).arr.to_list())
    return replace(parsed.table(*values), value_names=(*names, *map(str, range(len(names), width))))


def _is_offset(cell: str) -> bool:
    """bedtools coverage has a fraction in this place, which it writes as 0.0000000 or 1.0000000 if it is whole."""
    return is_whole(cell) and ".00" not in cell


class BedVariant(Struct, frozen=True):
    """Declares a format that has the first `bed_fields` columns of BED and then its own columns."""

    name: str
    summary: str
    bed_fields: int
    extra_fields: Mapping[str, Test]  # each extra column, with a test for its cells
    roles: Mapping[str, str] = field(default_factory=dict)
    name_test: Test | None = None
    by_content: bool = True  # False if only a track line or the file's name distinguishes it
    endings: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    finish: Callable[[ParsedRows, Source], Table] = lambda parsed, source: parsed.table()

    def recognises(self, source: Source) -> bool:
        _, sample = bed.without_bin(source.sample)
        if not sample.matches_columns(None, is_number, is_number):
            return False
        if track_type(source) in map(str.lower, (self.name, *self.aliases)):
            return True
        if sample.width != self.bed_fields + len(self.extra_fields):
            return False
        if sample.header is not None:
            return self.by_content and [*map(normalize_header, sample.header[self.bed_fields :])] == [
                *map(normalize_header, self.extra_fields)
            ]
        if source.file_name.endswith(self.format.endings):
            return True
        named = self.name_test is None or sample.matches_column(3, self.name_test)
        standard = self.bed_fields < 6 or bed.standard_fields(sample) == self.bed_fields
        return (
            self.by_content
            and named
            and standard
            and sample.matches_columns(*self.extra_fields.values(), at=self.bed_fields)
        )

    def guessed_as(self, source: Source) -> str | None:
        """Many tools add a few numbers to BED, so they alone do not prove the format."""
        is_stated = track_type(source) or source.sample.header or source.file_name.endswith(self.format.endings)
        if is_stated or not self._has_only_numbers:
            return None
        return f"{self.roles['value']} in column {self.bed_fields + 1} as the value"

    @property
    def _has_only_numbers(self) -> bool:
        return self.by_content and self.name_test is None and "value" in self.roles

    def read(self, source: Source, request: Request, log: Log) -> Table:
        before, _ = bed.without_bin(source.sample)
        names = [*before, *bed.FIELDS[: self.bed_fields], *self.extra_fields]
        roles = dict(self.roles)
        if request.fourth == "name" and "name" not in (*names, *roles):
            roles["name"] = next(iter(self.extra_fields))
        lists = [name for name, test in self.extra_fields.items() if test in (_is_numbers, bed.is_list)]
        required = 0 if list(self.extra_fields) == ["value"] else len(names)
        layout = ColumnLayout(names, roles, required=required, verbatim=lists)
        return self.finish(bed.read_fields(source, request, log, layout), source)

    @property
    def format(self) -> Format:
        columns = [*bed.FIELDS[3 : min(self.bed_fields, 8)], *self.extra_fields]
        notes = "".join(f"; `{role}` is `{name}`" for role, name in self.roles.items() if role != name)
        guesses = (
            f"If neither the name nor a header says so, that BED{self.bed_fields} and {len(self.extra_fields)} more "
            "numbers are this format. Set `format`"
        )
        return Format(
            name=self.name,
            summary=self.summary,
            endings=(f".{self.name.lower()}", *self.endings),
            shapes=("intervals", "sectors"),
            coordinates="0-based, half-open",
            columns=", ".join(f"`{name}`" for name in columns) + notes,
            recognises=self.recognises,
            read=self.read,
            options=TABLE_OPTIONS,
            aliases=self.aliases,
            guesses=guesses if self._has_only_numbers else "",
            guessed_as=self.guessed_as,
        )


def _read_detail(source: Source, request: Request, log: Log) -> Table:
    sample = source.sample
    count = min(max(sample.width - 2, 4), len(bed.FIELDS))
    layout = ColumnLayout([*bed.field_names(sample, count), "ID", "description"], {}, verbatim=["ID", "description"])
    return bed.read_fields(source, request, log, layout).table()


_SIGNAL: Mapping[str, Test] = {"signalValue": is_number, "pValue": _is_log_p, "qValue": _is_log_p}
_PEAK = {"value": "signalValue"}
_VARIANTS = (
    BedVariant(
        "bedGraph",
        "A value for each interval",
        3,
        {"value": is_number},
        {"value": "value"},
        by_content=False,
        endings=(".bg", ".bdg"),
    ),
    BedVariant(
        "bed15",
        "Microarray scores, drawn as heat map rows",
        12,
        {"expCount": is_whole, "expIds": bed.is_list, "expScores": _is_numbers},
        aliases=("array", "microarray"),
        finish=_with_experiments,
    ),
    BedVariant(
        "peptideMapping",
        "ENCODE peptides mapped to the genome",
        6,
        {"rawScore": is_number, "spectrumId": bool, "peptideRank": is_whole, "peptideRepeatCount": is_whole},
        {"value": "rawScore"},
        name_test=re.compile("[ACDEFGHIKLMNPQRSTVWY]{6,}$").match,
    ),
    BedVariant(
        "narrowPeak", "ENCODE point-source peaks", 6, {**_SIGNAL, "peak": _is_offset}, _PEAK, finish=_minus_one_as_null
    ),
    BedVariant("broadPeak", "ENCODE broad peaks", 6, _SIGNAL, _PEAK, finish=_minus_one_as_null),
    BedVariant("gappedPeak", "ENCODE peaks with blocks", 12, _SIGNAL, _PEAK, finish=_minus_one_as_null),
    BedVariant(
        "rnaElements",
        "ENCODE RNA elements",
        6,
        {"level": is_number, "signif": bed.is_score, "score2": bed.is_score},
        {"value": "level"},
        endings=(".bedrnaelements",),
        aliases=("bedRnaElements",),
    ),
    BedVariant(
        "tagAlign",
        "ENCODE aligned tags",
        3,
        {"sequence": _is_read, "score": is_number, "strand": bed.is_strand},
        {"name": "sequence"},
    ),
    BedVariant("pairedTagAlign", "ENCODE aligned pairs of tags", 6, {"seq1": _is_bases, "seq2": _is_bases}),
    BedVariant(
        "pgSnp",
        "Personal genome SNPs",
        4,
        {"alleleCount": is_whole, "alleleFreq": _is_numbers, "alleleScores": _is_numbers},
        name_test=_is_alleles,
    ),
)

FORMATS = (
    Format(
        name="bedDetail",
        summary="BED4 to BED12, then an id and a description",
        endings=(".beddetail",),
        shapes=("intervals", "sectors"),
        coordinates="0-based, half-open",
        columns="the BED columns, `ID`, `description`",
        recognises=lambda source: track_type(source) == "beddetail",
        read=_read_detail,
        options=TABLE_OPTIONS,
    ),
    *(variant.format for variant in _VARIANTS),
)
