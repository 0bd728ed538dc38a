"""The Python API."""

import logging
import os
from collections.abc import Callable, Mapping
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from typing import Any

from circspec import backends
from circspec.common.output import refuse_inputs, write_atomically
from circspec.compiler import layout_report
from circspec.compiler.build import Build
from circspec.diagnostics import CircspecError, Diagnostic, counted
from circspec.lower.cell import Cell

_LARGEST_INLINE_SVG = 3_000_000  # characters; a notebook shows a larger figure as PNG


class Figure:
    """A built figure. Make one with `circspec.build`."""

    def __init__(self, run: Build) -> None:
        self._compiled = run.compiled
        self._log = run.log
        # A build holds the tables of its files, so it is kept only if it may have to read one again.
        self._run = run if run.files.left_out_columns else None
        self.inputs: tuple[Path, ...] = tuple(dict.fromkeys(run.files.used))
        """The files that the figure was made from."""

    @cached_property
    def svg(self) -> str:
        return self.render("svg").decode()

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The warnings and notes of the build."""
        return tuple(self._log.diagnostics)

    @property
    def report(self) -> dict[str, Any]:
        """The row counts of each layer, and the diagnostics, as `--report` gives them."""
        return {
            "layers": deepcopy(self._compiled.accounts),
            "diagnostics": [diagnostic.as_json() for diagnostic in self.diagnostics],
        }

    @property
    def layout(self) -> dict[str, Any]:
        """Every sector, track and cell, as `circspec layout --json` gives them."""
        return layout_report.describe(self._compiled)

    def locate(
        self,
        track: str,
        sector: str,
        *,
        at: float | str | None = None,
        value: float | None = None,
        angle: float | None = None,
        radius: float | None = None,
        panel: str | int | None = None,
    ) -> dict[str, float]:
        """Converts `at` and `value` in a cell to `angle` and `radius`, or back. Returns all four, with `x` and `y`.

        `panel` is a panel's id, title, letter or number from 1. It is needed if several have the track and the sector.
        """
        name = None if panel is None else str(panel)
        return layout_report.locate(self._compiled, track, str(sector), at, value, angle, radius, name)

    def render(self, format: str = "svg", *, dpi: float = backends.USUAL_DPI, embed_font: bool = False) -> bytes:
        """Returns the figure as `svg`, `png`, `pdf` or `html`. `dpi` is for PNG, and `embed_font` for SVG."""
        scene = self._run.scene_for(format) if self._run else self._compiled.scene
        return backends.render(scene, format, self._log, dpi, embed_font)

    def save(self, path: str | os.PathLike[str], *, dpi: float = backends.USUAL_DPI, embed_font: bool = False) -> None:
        """Writes the figure in the format of the file extension. An old file is replaced completely or not at all."""
        refuse_inputs(Path(path), self.inputs)
        write_atomically(Path(path), self.render(Path(path).suffix[1:].lower(), dpi=dpi, embed_font=embed_font))

    def _repr_svg_(self) -> str | None:
        return self.svg if len(self.svg) <= _LARGEST_INLINE_SVG else None

    def _repr_png_(self) -> bytes | None:
        return None if self._repr_svg_() else self.render("png", dpi=144)

    def __repr__(self) -> str:
        return f"<circspec.Figure: {self._compiled.scene.description}>"


def build(
    spec: str | os.PathLike[str] | Mapping[str, Any],
    data: Mapping[str, Any] | None = None,
    *,
    params: Mapping[str, Any] | None = None,
    functions: Mapping[str, Callable[[Cell], object]] | None = None,
    strict: bool = False,
) -> Figure:
    """Builds a spec, given as a path or as a dict. An error in the spec or in a data file raises `CircspecError`.

    `data` has pandas, Polars or Arrow tables under the names that the spec's `data` keys use. `functions` has the
    functions that its `panel` tracks name. A dict spec may also contain tables and functions directly. `params` works
    like `--set`. Warnings go to the logger `circspec`; with `strict` they raise an error.
    """
    figure = Figure(Build(spec, params=params or {}, tables=dict(data or {}), functions=dict(functions or {})))
    if strict:
        refuse_warnings(figure)
    for diagnostic in figure.diagnostics:
        logging.getLogger("circspec").log(
            logging.INFO if diagnostic.severity == "note" else logging.WARNING, "%s", diagnostic
        )
    return figure


def refuse_warnings(figure: Figure) -> None:
    if count := sum(diagnostic.severity == "warning" for diagnostic in figure.diagnostics):
        refusal = Diagnostic(
            "error", "strict", f"{counted(count, 'warning')} in a strict build", hint="fix the data or the spec"
        )
        raise CircspecError(*figure.diagnostics, refusal)
