"""Builds as the command line asks for them, from the specs to the files written."""

import json
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from msgspec import Struct, field

from circspec.api import Figure, refuse_warnings
from circspec.backends import USUAL_DPI
from circspec.cli.progress import Progress
from circspec.cli.terminal import explain, write_out
from circspec.common.output import refuse_inputs, write_atomically
from circspec.compiler.build import Build
from circspec.compiler.language import normalised
from circspec.diagnostics import Diagnostic, Place, error
from circspec.spec.nodes import Node

STDOUT = "-"


class Job(Struct, frozen=True):
    spec: Path
    output: str | None  # None writes nothing
    sample: Mapping[str, Node] = field(default_factory=dict)


class Flags(Struct, frozen=True):
    settings: Mapping[str, str] = field(default_factory=dict)
    strict: bool = False
    check: bool = False
    emit: str | None = None
    guides: bool = False
    dpi: float | None = None
    embed_font: bool = False


class Outcome(Struct):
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


def run_all(jobs: list[Job], flags: Flags, workers: int, progress: Progress) -> Iterator[Outcome]:
    """In the order of the jobs, however many run at once."""
    own = threading.local()

    def run_one(job: Job) -> Outcome:
        build = Build(job.spec, flags.settings, sample=job.sample, guides=flags.guides, cache=getattr(own, "cache", {}))
        with progress.following(job.output or str(job.spec), build.log):
            outcome = _run(job, flags, build)
        # What this job read may serve the next; a cohort's worth of tables would not fit.
        own.cache = {key: table for key, table in build.cache.items() if key[0] in outcome.inputs}
        return outcome

    if workers == 1:
        yield from map(run_one, jobs)
        return
    pool = ThreadPoolExecutor(workers)
    try:
        yield from pool.map(run_one, jobs)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _run(job: Job, flags: Flags, build: Build) -> Outcome:
    """A failure is part of the outcome, so that it does not stop other jobs."""
    outcome = Outcome(job, build.log.diagnostics, build.files.used)
    try:
        content = _make(job, flags, build, outcome)
        if job.output == STDOUT:
            write_out(content)
        elif job.output is not None and flags.check:
            _check(Path(job.output), content)
        elif job.output is not None:
            refuse_inputs(Path(job.output), outcome.inputs)
            write_atomically(Path(job.output), content)
    except (BrokenPipeError, KeyboardInterrupt):
        raise
    except BaseException as fault:  # a panic in a compiled library is not an Exception
        outcome.diagnostics = list(dict.fromkeys([*outcome.diagnostics, *explain(fault)]))
    return outcome


def _make(job: Job, flags: Flags, build: Build, outcome: Outcome) -> bytes:
    if flags.emit == "spec":
        return as_json(normalised(build.validated[0]))
    figure = Figure(build)
    outcome.layers = figure.report["layers"]
    if flags.strict:
        refuse_warnings(figure)
    if job.output is None:
        return b""
    if flags.emit == "ir":
        from circspec.backends.ir_json import write_json

        return write_json(build.compiled.scene)
    build.log.activity = "writing"
    return figure.render(format_of(job.output), dpi=flags.dpi or USUAL_DPI, embed_font=flags.embed_font)


def format_of(output: str) -> str:
    return (
        "svg"
        if output == STDOUT or (output.startswith("/dev/") and "." not in output)
        else Path(output).suffix[1:].lower()
    )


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
    raise error("stale", f"the figure is not what its spec and data give now{changes}", place, hint)


def as_json(value: Any) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False).encode(errors="replace") + b"\n"
