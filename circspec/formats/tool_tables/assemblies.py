"""Declares the tables that describe an assembly: RepeatMasker's repeats, SyRI's comparison and BUSCO's genes."""

import re

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Place, listing
from circspec.formats.alignments.pairwise import TWO_GENOMES_HINT, as_two_genomes, shared_names, strand_sign
from circspec.formats.sequence_tables import sector_table
from circspec.formats.table import Sequence
from circspec.formats.text.cells import Cells
from circspec.formats.text.column_roles import Roles
from circspec.formats.text.number_formats import is_number, is_whole, missing
from circspec.formats.text.splitting import column_name
from circspec.formats.tool_tables.declaration import FieldLayout, HeaderLayout, Unplaced, tool_table
from circspec.formats.tool_tables.tool_rows import ToolRows, find_column

_MOST = 0.9


def _with_lengths(draft: ToolRows) -> ToolRows:
    """Each row says how many bases follow it. Rows disagree if the sequence was masked in pieces."""
    left = draft.text("left").str.strip_chars("()").cast(pl.Int64, strict=False).abs()
    rows = draft.rows.select("chrom", length=pl.col("end") + left)
    lengths = rows.group_by("chrom", maintain_order=True).agg(pl.col("length").drop_nulls().mode().max()).drop_nulls()
    agreeing = rows.join(lengths, on=["chrom", "length"]).height
    sequences = tuple(Sequence(*pair) for pair in lengths.iter_rows()) if agreeing >= _MOST * rows.height else ()
    if draft.request.shape == "sectors":
        return replace(draft, table=sector_table(draft.source, sequences))
    return replace(draft, table=replace(draft.table, sequences=sequences))


def _with_classes(draft: ToolRows) -> ToolRows:
    parts = draft.text("class_family").str.splitn("/", 2).struct.unnest()
    return draft.with_columns(
        repeat_class=parts.to_series(0), family=parts.to_series(1), overlapped=draft.text("overlapped").is_not_null()
    )


REPEATMASKER = tool_table(
    "repeatmasker",
    "RepeatMasker's `.out`, which also gives the lengths of the sequences that have repeats",
    FieldLayout(
        fields={
            **dict.fromkeys(("score", "divergence", "deleted", "inserted"), is_number),
            "chrom": None,
            "start": is_whole,
            "end": is_whole,
            "left": re.compile(r"\(.*\)$|-\d|0$|NA$").match,
            "strand": re.compile("[-+C]$").match,
            "name": None,
            "class_family": None,
            **dict.fromkeys(("repeat_begin", "repeat_end", "repeat_left", "ID", "overlapped")),
        },
        widths=(14, 15, 16),
        roles={role: role for role in ("chrom", "start", "end", "name", "score", "strand")} | {"type": "class_family"},
        title="SW|bit|score|There",
        adjustments=(_with_classes, _with_lengths),
    ),
    columns="`name`, `type` (such as LINE/L1), `repeat_class` (LINE), `family` (L1), `strand`, `score`, `divergence`, "
    "`deleted`, `inserted`, `ID`, `overlapped` (by a better match)",
)


_SYRI_TYPES = "(?:SYN|INV|TRANS|INVTR|DUP|INVDP)(?:AL)?|NOTAL|SNP|INS|DEL|CPG|CPL|HDR|TDM"
_is_position = re.compile(r"(?:[\d,.]+|-)$").match
_QUERY = {"chrom2": "query", "start2": "query_start", "end2": "query_end"}


def _with_query(draft: ToolRows) -> ToolRows:
    """SyRI writes an inverted region forwards and its alignments backwards, so only the type shows the direction."""
    first, last = (pl.lit(draft.cells.positions(name, optional=True)) for name in ("query_start", "query_end"))
    return draft.with_columns(
        query=draft.text("query").replace("-", None),
        query_start=pl.min_horizontal(first, last) - int(draft.request.one_based is not False),
        query_end=pl.max_horizontal(first, last),
        parent=draft.text("parent").replace("-", None),
        strand=strand_sign(pl.lit(draft.text("type").str.starts_with("INV"))),
    )


def _with_genomes(draft: ToolRows) -> ToolRows:
    """The two genomes usually name their chromosomes alike. If the spec has no sectors, each must get its own."""
    sectors = draft.request.sectors
    if draft.request.shape != "links" or (sectors is not None and sectors.has_groups):
        return draft
    sides = [
        draft.rows.drop_nulls(name).group_by(name, maintain_order=True).agg(pl.max(end)).drop_nulls()
        for name, end in (("chrom", "end"), ("query", "query_end"))
    ]
    sequences = as_two_genomes(sides)
    shared = shared_names(sequences)
    if not shared:
        return draft
    if sectors is not None:
        message = f"the reference and the query both have {listing(shared)}, so two genomes share sectors"
        draft.log.note("two_genomes", message, Place(draft.source.name), TWO_GENOMES_HINT)
        return draft
    return replace(draft, table=replace(draft.table, sequences=sequences))


def _as_links(draft: ToolRows) -> ToolRows:
    if draft.request.shape in ("intervals", "sectors"):
        return draft
    no_query = pl.any_horizontal(pl.col(_QUERY.values()).is_null())
    draft = draft.without(no_query, "missing_position", "a region that is not aligned has no second end")
    if draft.request.shape == "links":
        is_inside = pl.col("parent").is_in(pl.col("name").implode())
        why = "alignments and local variants lie inside a region that is a link already"
        draft = draft.without(is_inside, "inside_region", why)
    for role, name in _QUERY.items():
        draft = draft.with_computed(role, pl.col(name), column_name(draft.cells.names.index(name)))
    return draft.with_columns(strand=pl.lit("+"), strand2=pl.col("strand"))


def _has_no_position(cells: Cells, roles: Roles) -> pl.Series:
    return cells.text(roles["chrom"]).eq("-") & missing(cells.text(roles["start"]))


SYRI = tool_table(
    "syri",
    "SyRI's `syri.out`. The first end is the reference. As links, the alignments and local variants inside a region "
    "are counted and skipped, if the file has that region. As intervals, they are rows too",
    FieldLayout(
        fields={
            "chrom": None,
            "start": _is_position,
            "end": _is_position,
            "ref": None,
            "alt": None,
            "query": None,
            "query_start": _is_position,
            "query_end": _is_position,
            "name": None,
            "parent": None,
            "type": re.compile(f"(?:{_SYRI_TYPES})$").match,
            "copy_status": None,
        },
        widths=(11, 12),
        roles={role: role for role in ("chrom", "start", "end", "name", "type")},
        numbered_from=5,
        unplaced=Unplaced(_has_no_position, "a region that only the query has is not on the reference"),
        adjustments=(_with_query, _with_genomes, _as_links),
    ),
    shapes=("links", "intervals", "sectors"),
    columns="`type` (SYN, INV, TRANS, INVTR, DUP, INVDP and so on), `name`, `parent`, `ref`, `alt`, `copy_status`, "
    "`query`, `query_start`, `query_end`",
)


def _is_missing_gene(cells: Cells, roles: Roles) -> pl.Series:
    return cells.text(find_column(cells.names, "Status") or roles["chrom"]) == "Missing"


def _with_sequence_names(draft: ToolRows) -> ToolRows:
    """Some versions add the gene's range to the name of its sequence, and some add Prodigal's number for the gene."""
    sectors, names = draft.request.sectors, draft.rows["chrom"].unique().to_list()

    def is_known(name: str) -> bool:
        return sectors is not None and sectors.length_of(name) is not None

    def plain(name: str) -> str:
        without_number = re.sub(r"_\d+$", "", name)
        if is_known(name):
            return name
        return without_number if is_known(without_number) else re.sub(r":\d+-\d+(?:\|[-+])?$", "", name)

    return draft.with_columns(chrom=pl.col("chrom").replace({name: plain(name) for name in names}))


def _forwards(draft: ToolRows) -> ToolRows:
    """Some versions write a gene on the minus strand backwards. MetaEuk counts from 0, so a gene may start there."""
    shift = int(draft.request.one_based is not False)
    first, last = pl.col("start") + shift, pl.col("end")
    return draft.with_columns(
        start=(pl.min_horizontal(first, last) - shift).clip(0), end=pl.max_horizontal(first, last)
    )


BUSCO = tool_table(
    "busco",
    "BUSCO's `full_table.tsv` for a genome, from version 3 on, or compleasm's. Missing genes are counted and skipped",
    HeaderLayout(
        signature=("Busco id|Best gene", "Status"),
        roles={
            "chrom": "Sequence|Contig",
            "start": "Gene Start|Start",
            "end": "Gene End|End",
            "name": "Busco id|Gene",
            "type": "Status",
            "value": "Score",
        },
        unplaced=Unplaced(_is_missing_gene, "a missing gene has no position"),
        adjustments=(_with_sequence_names, _forwards),
    ),
    columns="`name`, `type` (Complete, Duplicated or Fragmented), `strand`, `value` (the score)",
    aliases=("compleasm",),
)

FORMATS = (REPEATMASKER, SYRI, BUSCO)
