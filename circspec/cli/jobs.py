"""Runs the builds that the command line asks for, from the specs to the written files."""

import json
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import click
from msgspec import Struct, field

from circspec.api import Figure, refuse_warnings
from circspec.backends import FORMATS, USUAL_DPI, render
from circspec.cli.progress import Progress
from circspec.cli.terminal import explain, write_out
from circspec.common.output import refuse_inputs, write_atomically
from circspec.compiler.build import Build
from circspec.compiler.language import normalised
from circspec.diagnostics import Diagnostic, Log, Place, error, listing
from circspec.spec.nodes import Node

STDOUT = "-"


class Job(Struct, frozen=True):
    """One output of one figure."""

    spec: Path
    output: str | None  # None writes nothing
    sample: Mapping[str, Node] = field(default_factory=dict)
    build: Build | None = None  # of a spec that is in no file


class Flags(Struct, frozen=True):
    """The command-line options that apply to every job."""

    settings: Mapping[str, str] = field(default_factory=dict)
    strict: bool = False
    check: bool = False
    emit: str | None = None
    guides: bool = False
    dpi: float | None = None
    embed_font: bool = False


class Outcome(Struct):
    """The result of one job: its diagnostics, the files that it read, and the row counts of its layers."""

    job: Job
    diagnostics: list[Diagnostic]
    inputs: list[Path]
    layers: list[dict[str, Any]] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)

    @property
    def report(self) -> dict[str, Any]:
        return {"layers": self.layers, "diagnostics": [diagnostic.as_json() for diagnostic in self.diagnostics]}


class _Compilation(Struct):
    """What all outputs of one figure have in common."""

    build: Build
    diagnostics: list[Diagnostic]
    layers: list[dict[str, Any]]


def run_all(figures: list[list[Job]], flags: Flags, workers: int, progress: Progress) -> Iterator[Outcome]:
    """Runs the jobs, and yields their outcomes in the same order, however many workers there are.

    Each item of `figures` lists the jobs of one spec and sample. These differ only in their output, so the figure is
    compiled once for all of them.
    """
    worker, stopped = threading.local(), threading.Event()

    def run_figure(jobs: list[Job]) -> Iterator[Outcome]:
        cache = getattr(worker, "cache", {})
        first = jobs[0]
        build = first.build or Build(first.spec, flags.settings, sample=first.sample, guides=flags.guides, cache=cache)
        build.every_column = any(job.output and job.output.lower().endswith(".html") for job in jobs)
        compilation = None
        for job in jobs:
            if stopped.is_set():
                return
            with progress.following(job.output or str(job.spec), build.log):
                compilation = compilation or _compile(build, flags)
                outcome = _write(job, flags, compilation)
            yield outcome
        # The next figure may use the same tables. Keeping those of a whole cohort would take too much memory.
        worker.cache = {key: table for key, table in build.cache.items() if key[0] in build.files.used}

    if workers == 1:
        yield from chain.from_iterable(map(run_figure, figures))
        return
    pool = ThreadPoolExecutor(workers)
    try:
        yield from chain.from_iterable(pool.map(lambda jobs: list(run_figure(jobs)), figures))
    finally:
        stopped.set()
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def _failure_added_to(diagnostics: list[Diagnostic]) -> Iterator[None]:
    """Turns a failure into diagnostics, so that it does not stop other jobs."""
    try:
        yield
    except (BrokenPipeError, KeyboardInterrupt):
        raise
    except BaseException as fault:  # a panic in a compiled library is not an Exception
        diagnostics[:] = dict.fromkeys([*diagnostics, *explain(fault)])


def _compile(build: Build, flags: Flags) -> _Compilation:
    compilation = _Compilation(build, build.log.diagnostics, [])
    with _failure_added_to(compilation.diagnostics):
        if flags.emit == "spec":
            _ = build.validated
        else:
            figure = Figure(build)
            compilation.layers = figure.report["layers"]
            if flags.strict:
                refuse_warnings(figure)
    return compilation


def _write(job: Job, flags: Flags, compilation: _Compilation) -> Outcome:
    """Writes or checks one output. Its own notes and errors are not reported for the figure's other outputs."""
    build, log = compilation.build, Log(list(compilation.diagnostics))
    if job.build:
        log.diagnostics[:] = map(build.without_own_place, log.diagnostics)
    outcome = Outcome(job, log.diagnostics, list(build.files.used), compilation.layers)
    if job.output is None or outcome.failed:
        return outcome
    build.log.activity = "writing"
    with _failure_added_to(outcome.diagnostics):
        content = _render(build, format_of(job.output), flags, log)
        if job.output == STDOUT:
            write_out(content)
        elif flags.check:
            _check(Path(job.output), content)
        else:
            refuse_inputs(Path(job.output), outcome.inputs)
            write_atomically(Path(job.output), content)
    return outcome


def _render(build: Build, format: str, flags: Flags, log: Log) -> bytes:
    if flags.emit == "spec":
        return as_json(normalised(build.validated[0]))
    if flags.emit == "ir":
        from circspec.backends.ir_json import write_json

        return write_json(build.compiled.scene)
    return render(build.scene_for(format), format, log, flags.dpi or USUAL_DPI, flags.embed_font)


def format_of(output: str) -> str:
    return (
        "svg"
        if output == STDOUT or (output.startswith("/dev/") and "." not in output)
        else Path(output).suffix[1:].lower()
    )


def check_format(output: str) -> None:
    if format_of(output) not in FORMATS:
        raise click.UsageError(f"'{output}' must end in {listing(f'.{each}' for each in FORMATS)}, or be - for stdout")


def _check(path: Path, content: bytes) -> None:
    place, hint = Place(str(path)), "build it again without --check, look at it, and commit it"
    if not path.is_file():
        raise error("stale", "the figure has not been built", place, hint)
    old = path.read_bytes()
    # git may give a text file Windows line ends.
    if content in (old, old.replace(b"\r\n", b"\n")):
        return
    from circspec.tools.diff import compare

    changes = f"\n{difference}" if path.suffix == ".svg" and (difference := compare(old, content, 0)) else ""
    raise error("stale", f"the figure is not up to date with its spec and data{changes}", place, hint)


def as_json(value: Any) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False).encode(errors="replace") + b"\n"
