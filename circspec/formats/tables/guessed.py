"""Reads a table whose position columns had to be guessed, and says what was guessed."""

from collections.abc import Mapping

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.evidence.columns import Evidence
from circspec.formats.evidence.layouts import Layout, weigh_layouts
from circspec.formats.evidence.measures import counts_rows
from circspec.formats.io.source import Source
from circspec.formats.table import LINK_COLUMNS, Request, Table
from circspec.formats.text.assemble import ColumnLayout, assemble
from circspec.formats.text.circos_options import is_options
from circspec.formats.text.sample import Sample


def guess_layout(source: Source, request: Request, log: Log) -> Layout | None:
    """Returns the reading that the evidence prefers to the usual order of columns, if there is one."""
    sample = source.sample
    if request.columns.keys() & set(LINK_COLUMNS) or source.frame is not None or not sample.rows:
        return None
    verdict = weigh_layouts(Evidence(sample, source.spread_rows), request)
    if verdict.rival is not None:
        rival = _with_value_and_name(verdict.rival, sample, request)
        usual = _with_value_and_name(Layout({"chrom": 0, "start": 1, "end": 2}, ""), sample, request)
        message = f"the first columns are read as chrom, start and end, but the table also fits {_roles_text(rival)}"
        hint = f"set `{columns_key(rival.columns)}` for that, or `{columns_key(usual.columns)}` to confirm this reading"
        log.note("ambiguous_columns", message, source.place(sample.first_line), hint)
    if verdict.chosen is None:
        return None
    layout = _with_value_and_name(verdict.chosen, sample, request)
    code = "position_and_value" if "value" in verdict.chosen.columns else "guessed_columns"
    message = f"{layout.why}, so the table is read with {_roles_text(layout)}"
    log.note(code, message, source.place(sample.first_line), f"set `{columns_key(layout.columns)}` to confirm this")
    return layout


def _with_value_and_name(layout: Layout, sample: Sample, request: Request) -> Layout:
    """The value follows the positions, the strand has only + and -, and the name is the first other text."""
    columns = dict(layout.columns)
    free = [
        at for at in range(sample.width) if at not in columns.values() and not sample.matches_column(at, is_options)
    ]
    after = max(columns.values()) + 1
    if "value" not in columns and after in free and sample.is_numeric(after) and not counts_rows(sample.column(after)):
        columns["value"] = after
    strands = [at for at in free if set(sample.column(at)) <= {"+", "-"}]
    if len(strands) == 1 and "strand" not in columns:
        columns["strand"] = strands[0]
        free.remove(strands[0])
    texts = [at for at in free if any(sample.column(at)) and not sample.is_numeric(at) and at not in strands]
    if names := texts or (free if request.fourth == "name" else []):
        columns["name"] = names[0]
    return replace(layout, columns=columns)


def read_guessed(source: Source, request: Request, log: Log, layout: Layout) -> Table:
    names = source.sample.names
    roles = {role: names[at] for role, at in layout.columns.items()}
    reasons = dict.fromkeys(roles, layout.why) | {"name": "it is the first other text", "strand": "it has only + and -"}
    return assemble(source, request, log, ColumnLayout(names, roles, free_form=True, reasons=reasons)).table()


def columns_key(columns: Mapping[str, int]) -> str:
    return "columns: {" + ", ".join(f"{role}: {at + 1}" for role, at in columns.items()) + "}"


def _roles_text(layout: Layout) -> str:
    return ", ".join(f"{role} in column {at + 1}" for role, at in layout.columns.items())
