"""One build as the command line asks for it, from the spec to the files written."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from circspec.api import Build
from circspec.backends.ir_json import write_json
from circspec.cli.terminal import explain, write_out
from circspec.diagnostics import Diagnostic, counted, error
from circspec.language import normalised
from circspec.output import refuse_inputs, write_atomically

STDOUT = "-"


@dataclass(frozen=True)
class Job:
    spec: Path
    output: str | None  # None writes nothing
    strict: bool = False
    emit: str | None = None
    guides: bool = False


@dataclass
class Outcome:
    diagnostics: list[Diagnostic] = field(default_factory=list)
    layers: list[dict[str, Any]] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)

    @property
    def report(self) -> dict[str, Any]:
        return {"layers": self.layers, "diagnostics": [diagnostic.as_json() for diagnostic in self.diagnostics]}


def run(job: Job) -> Outcome:
    """A failure is part of the outcome, so that it does not stop other jobs."""
    build = Build(job.spec, job.guides)
    outcome = Outcome(build.log.diagnostics, inputs=build.files.used)
    try:
        content = _make(job, build, outcome)
        if job.output == STDOUT:
            write_out(content)
        elif job.output is not None:
            refuse_inputs(Path(job.output), outcome.inputs)
            write_atomically(Path(job.output), content)
    except BrokenPipeError:
        raise
    except Exception as fault:
        outcome.diagnostics = list(dict.fromkeys([*outcome.diagnostics, *explain(fault)]))
    return outcome


def _make(job: Job, build: Build, outcome: Outcome) -> bytes:
    if job.emit == "spec":
        return as_json(normalised(build.validated[0]))
    figure = build.figure()
    outcome.layers = figure.report["layers"]
    if job.strict and (warnings := sum(diagnostic.severity == "warning" for diagnostic in figure.diagnostics)):
        raise error("strict", f"{counted(warnings, 'warning')} with --strict", hint="mend the data or the spec")
    if job.output is None:
        return b""
    if job.emit == "ir":
        return write_json(build.compiled.scene)
    return figure.render("svg" if job.output == STDOUT else Path(job.output).suffix[1:].lower())


def as_json(value: Any) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False).encode(errors="replace") + b"\n"
