"""The Python API."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from circspec import language, metadata
from circspec.backends.svg import write_svg
from circspec.compiler import Compiled, compile_spec
from circspec.data.files import Files, TableCache
from circspec.diagnostics import CircspecError, Diagnostic, Log, Place, error
from circspec.output import refuse_inputs, write_atomically
from circspec.spec.nodes import Node, from_python


class Figure:
    """A built figure. Make one with `circspec.build`."""

    def __init__(self, compiled: Compiled, diagnostics: list[Diagnostic], inputs: list[Path]) -> None:
        self._compiled = compiled
        self.diagnostics = tuple(diagnostics)
        """Its warnings and notes."""
        self.inputs = tuple(inputs)
        """The files that it was made from."""

    @cached_property
    def svg(self) -> str:
        return self.render("svg").decode()

    @property
    def report(self) -> dict[str, Any]:
        """What became of each layer's rows, and the diagnostics."""
        layers = (layer for plan in self._compiled.plans for layer in plan.circle.tracks + plan.circle.links)
        return {
            "layers": [{"id": layer.id} | layer.data.ledger.as_json() for layer in layers],
            "diagnostics": [diagnostic.as_json() for diagnostic in self.diagnostics],
        }

    @property
    def layout(self) -> dict[str, Any]:
        """Every sector, track and cell, as `circspec layout --json` gives them."""
        return metadata.describe(self._compiled)

    def locate(
        self,
        track: str,
        sector: str,
        *,
        at: float | str | None = None,
        value: float | None = None,
        angle: float | None = None,
        radius: float | None = None,
    ) -> dict[str, float]:
        """Converts `at` and `value` in a cell to `angle` and `radius`, or back. It gives all four, and `x` and `y`."""
        return metadata.locate(self._compiled, track, sector, at, value, angle, radius)

    def render(self, format: str = "svg") -> bytes:
        if format != "svg":
            raise error("bad_output", f"unknown output format '{format}'", hint="the name must end in .svg")
        return write_svg(self._compiled.scene)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the format that the name ends in. An old file is replaced whole or not at all."""
        refuse_inputs(Path(path), self.inputs)
        write_atomically(Path(path), self.render(Path(path).suffix[1:].lower()))


@dataclass
class Build:
    """One run of the compiler, step by step, for callers that need more than its figure."""

    source: str | os.PathLike[str] | Mapping[str, Any]
    guides: bool = False
    cache: TableCache = field(default_factory=dict)
    log: Log = field(default_factory=Log)

    @cached_property
    def files(self) -> Files:
        return Files(self.log, cache=self.cache)

    @cached_property
    def validated(self) -> tuple[language.Spec, Node]:
        if isinstance(self.source, Mapping):
            return language.validate(from_python(self.source, Place("<spec>"), Path()), [], self.files)
        self.files.used.append(Path(self.source))
        return language.validate(*language.load(Path(self.source)), self.files)

    @cached_property
    def compiled(self) -> Compiled:
        try:
            return compile_spec(*self.validated, self.files, self.log, self.guides)
        except CircspecError as fault:
            raise CircspecError(*self.log.diagnostics, *fault.diagnostics) from None

    def figure(self) -> Figure:
        return Figure(self.compiled, self.log.diagnostics, self.files.used)


def build(spec: str | os.PathLike[str] | Mapping[str, Any]) -> Figure:
    """Builds a spec, given as a path or as a dict. A faulty spec or data file raises `CircspecError`."""
    return Build(spec).figure()
