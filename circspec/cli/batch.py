"""Plans the outputs of one `build` command: a figure for each spec and sample, and the file that it goes to."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

import click

from circspec.cli.jobs import STDOUT, Job, Outcome, check_format
from circspec.common.records import replace
from circspec.diagnostics import Place, error, suggest
from circspec.formats import Source
from circspec.spec.nodes import Node
from circspec.spec.templating import REFERENCE, typed

Sample = dict[str, Node]


def plan_jobs(
    specs: tuple[Path, ...], sheet: Path | None, output: str | None, settings: dict[str, str], emits: bool
) -> list[Job]:
    samples = read_samples(sheet) if sheet else [{}]
    jobs = [Job(spec, _output(spec, sample, output, settings, emits), sample) for spec in specs for sample in samples]
    for name, count in Counter(job.output for job in jobs).items():
        if count > 1:
            hint = "end -o with / for a folder, or put ${spec} or a column of the sample sheet in it"
            raise click.UsageError(f"{count} figures would be written to '{name}'; {hint}")
        if not emits:
            check_format(str(name))
    return jobs


def _output(spec: Path, sample: Sample, pattern: str | None, settings: dict[str, str], emits: bool) -> str:
    first = [_file_name(cell.text or "") for cell in sample.values()][:1]
    usual = ".".join([spec.stem, *first, "json" if emits else "svg"])
    if pattern is None:
        return STDOUT if emits else str(spec.parent / usual)
    values = {"spec": spec.stem} | {name: cell.text or "" for name, cell in sample.items()} | settings

    def value_of(match: re.Match[str]) -> str:
        if match[2] not in values:
            raise click.UsageError(f"-o has no value for '{match[2]}'; {suggest(match[2], values, 'names')}")
        return _file_name(values[match[2]])

    filled = REFERENCE.sub(value_of, pattern)
    return str(Path(filled, usual)) if filled.endswith(("/", "\\")) or Path(filled).is_dir() else filled


def _file_name(text: str) -> str:
    """Makes a sample's name safe as one file name, so that the output stays in the requested folder."""
    return re.sub(r"[/\\\x00-\x1f]|^\.+$", "_", text)


def read_samples(path: Path) -> list[Sample]:
    """Reads a sheet with a header and one row for each figure. An empty cell keeps the parameter's default."""
    source = Source(path, str(path))
    text = source.text.decode()
    header_line = next((line for line in text.split("\n") if line.strip() and not line.startswith("#")), "")
    reader = csv.reader(io.StringIO(text), delimiter=max("\t,;", key=header_line.count))
    rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    rows = [(line, cells) for line, cells in rows if any(cells) and not cells[0].startswith("#")]
    if len(rows) < 2:
        raise error(
            "empty_file",
            "the sample sheet has no samples",
            Place(str(path)),
            "write a header, and then one row for each sample",
        )
    (_, header), *body = rows
    samples = []
    for line, cells in body:
        if any(cells[len(header) :]) or not cells[0]:
            message = "this row has more cells than the header" if cells[0] else "this row's first cell is empty"
            raise error(
                "malformed_line",
                message,
                source.place(line),
                "write one cell for each column, with the sample's name first",
            )
        named = ((name, cell) for name, cell in zip(header, cells, strict=False) if name and cell)
        samples.append({name: replace(typed(cell, source.place(line)), folder=path.parent) for name, cell in named})
    return samples


def depfile(outcomes: list[Outcome]) -> bytes:
    """Returns the rules for make. Each input is also a target, so that removing one does not stop make."""

    def escaped(path: object) -> str:
        return re.sub(r"([ #:])", r"\\\1", str(path)).replace("$", "$$")

    built = [outcome for outcome in outcomes if not outcome.failed]
    rules = [f"{escaped(each.job.output)}: {' '.join(map(escaped, dict.fromkeys(each.inputs)))}" for each in built]
    alone = dict.fromkeys(f"{escaped(path)}:" for outcome in built for path in outcome.inputs)
    return "".join(f"{line}\n" for line in (*rules, *alone)).encode(errors="surrogateescape")
