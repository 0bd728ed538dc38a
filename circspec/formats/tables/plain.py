"""Reads plain tables, whose columns are found by their headers or by `columns`."""

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Log, error, listing
from circspec.formats.evidence.columns import MOST, Evidence
from circspec.formats.evidence.layouts import Layout, weigh_layouts
from circspec.formats.evidence.measures import counts_rows, is_measure
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.intervals.circos_data import DATA, read_data
from circspec.formats.intervals.circos_links import read_links
from circspec.formats.io.source import Source
from circspec.formats.sequences.chrom_sizes import read_lengths
from circspec.formats.shapes import empty_table
from circspec.formats.table import INTERVAL_COLUMNS, LINK_COLUMNS, Request, Table
from circspec.formats.tables.guessed import columns_key
from circspec.formats.tables.matrix import has_flows, read_flows
from circspec.formats.tables.named_links import named_ends
from circspec.formats.tables.with_roles import read_with_roles
from circspec.formats.text import headers
from circspec.formats.text.column_roles import Roles, end_after, interval_roles, is_numeric, link_roles
from circspec.formats.text.columns_key import chosen_columns
from circspec.formats.text.number_formats import approximate
from circspec.formats.text.sample import Sample


def read_table(source: Source, request: Request, log: Log) -> Table:
    sample = source.sample
    if not sample.width and not source.is_binary:
        return empty_table(request.shape)
    chosen = chosen_columns(source, request.columns, sample.names)
    if ends := named_ends(source, request, chosen, log):
        return read_with_roles(source, request, log, ends).table()
    if sample.header is None and not chosen.keys() & {*LINK_COLUMNS, "length"} and request.shape != "flows":
        if request.shape == "links":
            return read_links(source, request, log)
        if DATA.recognises(source):
            return read_data(source, request, log)
    roles = _position_roles(sample, request, chosen)
    linked = {"start", "start2"} <= roles.keys()
    if not linked and (request.shape == "flows" or (request.shape == "records" and has_flows(sample, roles))):
        return read_flows(source, request, log)
    if "start" not in roles and (lengths := _length_columns(source, request, roles, log)):
        return read_lengths(source, request, log, sample.names, *lengths)
    if only := _implied_sequence(source, request, roles):
        message = f"no column names a sequence, so the rows are on {only}, which is the only one"
        log.note("implied_sequence", message, source.place(sample.header_line))
        return read_with_roles(source, request, log, roles).table(pl.lit(only).alias("chrom"))
    roles, reasons = _complete_roles(source, request, log, roles)
    if not reasons and "start" in roles:
        roles, reasons = _check_header_roles(source, request, log, roles)
    if end := _unnamed_end(source, roles, chosen, log):
        roles, reasons = roles | {"end": end}, reasons | {"end": "each of its cells is a little above the start"}
    return read_with_roles(source, request, log, roles, reasons=reasons).table()


def _unnamed_end(source: Source, roles: Roles, chosen: Roles, log: Log) -> str | None:
    """Finds the ends of a table whose header calls them by another word, such as Final."""
    sample = source.sample
    if sample.header is None or "start" not in roles or roles.keys() & {"end", "start2"} or "start" in chosen:
        return None
    end = end_after(sample, roles["start"])
    if end is None or end in (*roles.values(), *chosen.values()):
        return None
    message = f"the ends are read from {end}, because each of its cells is a little above the start"
    hint = f"set `{columns_key({'end': sample.names.index(end)})}` to confirm this"
    log.note("guessed_columns", message, source.place(sample.header_line), hint)
    return end


def _implied_sequence(source: Source, request: Request, roles: Roles) -> str | None:
    """Tables for a plasmid or a virus often have positions, and no column for the sequence."""
    sectors, sample = request.sectors, source.sample
    if sectors is None or "start" not in roles or roles.keys() & {"chrom", "start2"} or request.shape == "links":
        return None
    others = [at for at, name in enumerate(sample.names) if name not in roles.values()]
    is_named = any(all(map(sectors.length_of, sample.column(at))) for at in others)
    return None if is_named else sectors.only


def _position_roles(sample: Sample, request: Request, chosen: Roles) -> Roles:
    detected = link_roles(sample) or interval_roles(sample)
    start = headers.normalize_header(detected.get("start", ""))
    is_trait = start in headers.AMBIGUOUS_HEADERS if request.has_positions else start not in ("", "start")
    if request.whole_sectors and is_trait and "end" not in detected and "start2" not in detected:
        del detected["start"]
    for start, end in (("start", "end"), ("start2", "end2")):
        if start in detected and chosen.get(start, detected[start]) != detected[start]:
            detected.pop(end, None)
    positions = {role: name for role, name in chosen.items() if role in (*LINK_COLUMNS, "length")}
    return {role: name for role, name in detected.items() if name not in positions.values()} | positions


def _length_columns(source: Source, request: Request, roles: Roles, log: Log) -> tuple[str, str] | None:
    sample = source.sample
    if request.shape not in ("records", "sectors"):
        return None
    numeric = [name for name in sample.names[1:] if is_numeric(sample, name)]
    length = roles.get("length") or roles.get("end") or headers.find_by_role(sample.names, "length")
    if length is None and len(numeric) == 1 and headers.find_by_part(numeric, "length"):
        length = numeric[0] if request.shape == "sectors" or "chrom" in roles else None
    if length is None and request.shape == "sectors" and len(numeric) == 1:
        length = _guess_length(source, numeric[0], log)
    naming = _naming_column(sample, roles)
    names = sample.column(sample.names.index(naming))
    has_repeats = request.shape == "records" and len(set(names)) < len(names)
    return (naming, length) if length and not has_repeats else None


def _guess_length(source: Source, name: str, log: Log) -> str:
    """`name` is the only column of numbers. A list of sequences may have their order there, and no lengths."""
    sample = source.sample
    at, place = sample.names.index(name), source.place(sample.header_line or sample.first_line)
    key = columns_key({"length": at})
    cells = sorted(sample.column(at), key=approximate)
    if counts_rows(cells, least=3) and (counts_rows(cells) or not is_measure(name, ())):
        hint = f"use a file of lengths, such as a .fai; or set `{key}` if these are lengths"
        raise error("unknown_columns", f"this table has no lengths, because {name} only numbers its rows", place, hint)
    if source.frame is None:
        message = f"the lengths are read from {name}, because it is the only column of numbers"
        log.note("guessed_columns", message, place, f"set `{key}` to confirm this")
    return name


def _naming_column(sample: Sample, roles: Roles) -> str:
    names = sample.names
    textual = next((name for name in names if not is_numeric(sample, name)), names[0])
    return (
        roles.get("chrom") or headers.find(names, ["name", *headers.COMMON_HEADERS["member"][:3], "label"]) or textual
    )


def _sector_column(source: Source, request: Request, roles: Roles) -> str:
    """The column that names the sectors of rows with no positions. The sectors themselves are the best evidence."""
    sample, usual = source.sample, _naming_column(source.sample, roles)
    if request.sectors is None or "chrom" in chosen_columns(source, request.columns, sample.names):
        return usual
    length_of = request.sectors.length_of

    def named(name: str) -> int:
        return sum(length_of(cell) is not None for cell in sample.column(sample.names.index(name)))

    return max([usual, *(name for name in sample.names if not is_numeric(sample, name))], key=named)


def _complete_roles(source: Source, request: Request, log: Log, roles: Roles) -> tuple[Roles, dict[str, str]]:
    """Adds the roles that the shape needs and the header does not name. Returns the evidence for those too."""
    sample = source.sample
    if request.whole_sectors and "start" not in roles:
        return {"chrom": _sector_column(source, request, roles)}, {}
    links = request.shape == "links" or "chrom2" in roles or "start2" in roles
    order = LINK_COLUMNS if links else INTERVAL_COLUMNS
    absent = [role for role in order if not role.startswith("end") and role not in roles]
    if not absent:
        return roles, {}
    if source.frame is not None or not sample.rows:
        raise _no_such_columns(source, request, absent)
    evidence = Evidence(sample, source.spread_rows)
    chosen = weigh_layouts(evidence, replace(request, shape="links") if links else request).chosen
    usual = Layout({role: at for at, role in enumerate(order)}, "it is the usual order of columns")
    for layout in filter(None, (chosen, usual, _names_for(roles, evidence, sample.names))):
        found = {role: sample.names[at] for role, at in layout.columns.items() if at < sample.width}
        agrees = all(found.get(role) == name for role, name in roles.items() if role in order)
        numeric = all(is_numeric(sample, name) for role, name in found.items() if not role.startswith("chrom"))
        is_other = layout is not usual and any(
            map(headers.names_amount, (found.get("start", ""), found.get("end", "")))
        )
        if len(found) == len(layout.columns) and agrees and numeric and not is_other:
            _say_guessed(source, absent, layout, evidence, log)
            return roles | found, {role: layout.why for role in found if role not in roles}
    as_links = replace(request, shape="links")
    if request.shape == "records" and not links and weigh_layouts(evidence, as_links).chosen:
        return _complete_roles(source, as_links, log, roles)
    raise _no_such_columns(source, request, absent)


def _names_for(roles: Roles, evidence: Evidence, names: list[str]) -> Layout | None:
    """If the header names the positions, the sequences are in the one other column that has their names."""
    if "start" not in roles or "chrom" in roles or "start2" in roles:
        return None
    columns = {role: names.index(roles[role]) for role in ("start", "end") if role in roles}
    fitting = [
        at
        for at in range(evidence.width)
        if at not in columns.values() and evidence.named(at) >= 0.5 and not evidence.is_numeric(at)
    ]
    return Layout({"chrom": fitting[0]} | columns, "it contains names of sequences") if len(fitting) == 1 else None


def _say_guessed(source: Source, absent: list[str], layout: Layout, evidence: Evidence, log: Log) -> None:
    """It is a warning if nothing but the order of the columns supports the guess."""
    sample, columns = source.sample, layout.columns
    if sample.header is None:
        return
    is_supported = (
        evidence.named(columns["chrom"]) >= 0.5 and evidence.within(columns["chrom"], columns["start"]) >= MOST
    )
    is_supported &= not evidence.is_row_count(columns["chrom"])
    if headers.names_sample(sample.names[columns["chrom"]]):
        is_supported &= sample.sectors is not None and not evidence.is_numeric(columns["chrom"])
    if "end" in columns:
        is_supported &= evidence.ordered(columns["start"], columns["end"]) >= MOST or "chrom2" in columns
    found = ", ".join(f"{role} from {sample.names[at]}" for role, at in columns.items())
    message = f"the header does not name {listing(absent)}, so the table is read with {found}"
    hint = (
        f"set `{columns_key(columns)}` to confirm this, or choose others; the columns are {listing(sample.names, 16)}"
    )
    say = log.note if is_supported else log.warn
    say("guessed_columns", message, source.place(sample.header_line), hint)


def _check_header_roles(source: Source, request: Request, log: Log, roles: Roles) -> tuple[Roles, dict[str, str]]:
    """Tests the header's `chrom` against the sectors, and gives a note for positions that the header does not name."""
    sample, chrom = source.sample, roles["chrom"]
    if "chrom2" in roles or "chrom" in chosen_columns(source, request.columns, sample.names):
        return roles, {}
    if roles["start"] == chrom and not headers.names_position(chrom):
        found, why = {"chrom": chrom, "start": chrom}, "its cells are loci"
    elif other := _better_chrom(source, chrom):
        found, why = {"chrom": other}, f"it has the names of the sectors, and {chrom} does not"
    else:
        return roles, {}
    key = columns_key({role: sample.names.index(name) for role, name in found.items()})
    message = f"the sequences are read from {found['chrom']}, because {why}"
    log.note("guessed_columns", message, source.place(sample.header_line), f"set `{key}` to confirm this")
    return roles | found, dict.fromkeys(found, why)


def _better_chrom(source: Source, chrom: str) -> str | None:
    """Of several columns that are headed as sequences, the only one that has the names of the sectors."""
    sample = source.sample
    others = [at for at, name in enumerate(sample.names) if name != chrom and headers.find_by_part([name], "chrom")]
    if sample.sectors is None or not others:
        return None
    evidence = Evidence(sample, source.spread_rows)
    fitting = [at for at in others if evidence.named(at) >= MOST]
    return sample.names[fitting[0]] if len(fitting) == 1 and not evidence.named(sample.names.index(chrom)) else None


def _columns_hint(sample: Sample, roles: tuple[str, ...]) -> str:
    mapping = ", ".join(f"{role}: {number}" for number, role in enumerate(roles, 1))
    return (
        f"choose columns by name or number, as in `columns: {{{mapping}}}`; the columns are {listing(sample.names, 16)}"
    )


def _no_such_columns(source: Source, request: Request, absent: list[str]) -> CircspecError:
    sample = source.sample
    message = f"cannot tell which column of this table is {' or '.join(absent)}"
    hint = _columns_hint(sample, LINK_COLUMNS if request.shape == "links" else INTERVAL_COLUMNS)
    if sample.width == 1 and source.frame is None:
        hint = "only one column was found; set `delimiter`, or `format` if this is not a table"
    if request.shape == "intervals" and request.sectors is None and sample.width > 1:
        hint += "; if it has no positions, name it in `table` under `ideograms`"
    if source.is_workbook and request.sheet is None:
        hint += "; if the data is on another sheet, set `sheet`"
    return error("unknown_columns", message, source.place(sample.header_line or sample.first_line), hint)


TABLE = Format(
    name="table",
    guesses="The positions or lengths, if the header does not name them; "
    "the value, if only one other column has measurements; "
    "whether a first row of text is a header; and that the strands of links between single positions are those of "
    "breakpoints. Set `columns`, `value`, `header` or `strands`",
    summary="CSV, TSV, space-separated text, xlsx, xls, ods or Parquet, with a header or `columns`. "
    "Also annotation files for iTOL",
    endings=(),
    shapes=("intervals", "links", "sectors", "flows"),
    coordinates="as written",
    columns="each column under its header",
    recognises=lambda source: True,
    read=read_table,
    options=(*TABLE_OPTIONS, "strands"),
    aliases=("csv", "tsv", "txt", "xlsx", "excel", "parquet"),
    generic=True,
)
