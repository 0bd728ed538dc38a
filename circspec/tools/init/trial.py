"""Builds a new spec on trial, so that the spec that the user gets always builds."""

from collections.abc import Callable
from pathlib import Path

from circspec.common.records import replace
from circspec.compiler import language
from circspec.compiler.pipeline import compile_spec
from circspec.diagnostics import CircspecError, Log, Place
from circspec.inputs.files import Files, TableCache
from circspec.spec.loader import load_text
from circspec.spec.templating import Expander
from circspec.tools.init.proposal import ProposedLayer

_SPEC = "<new spec>"


def working_layers(
    write: Callable[[list[ProposedLayer]], str], layers: list[ProposedLayer], folder: Path, log: Log
) -> tuple[list[ProposedLayer], list[str]]:
    """Returns the layers that build together, and why each other one does not. Warnings go to the log."""
    cache: TableCache = {}
    kept, reasons = layers, []
    try:
        reported = _build(write(layers), folder, cache)
    except CircspecError as whole:
        kept, reported, left_out = [], Log(), Log()
        for layer in layers:
            try:
                reported = _build(write([*kept, layer]), folder, cache)
                kept.append(layer)
            except CircspecError as fault:
                first = fault.diagnostics[0]
                what = f"the {layer.options.get('type', 'links')} layer of {_paths(layer.options['data'])}"
                reasons.append(f"Left out: {what}, because {first.message}.")
                left_out.warn(
                    "layer_left_out", f"{what} is left out: {first.message}", _in_data(first.place), first.hint
                )
        if not kept:
            raise CircspecError(*(replace(each, place=_in_data(each.place)) for each in whole.diagnostics)) from None
        log.diagnostics += left_out.diagnostics
    for diagnostic in reported.diagnostics:
        if diagnostic.severity == "warning":
            log.add(replace(diagnostic, place=_in_data(diagnostic.place)))
    return kept, reasons


def _build(text: str, folder: Path, cache: TableCache) -> Log:
    log = Log()
    files = Files(log, style_keys=language.PROPERTIES.keys(), cache=cache)
    root = Expander(files.sought).expand(load_text(text, _SPEC, folder))
    compile_spec(*language.validate(root, [], files), files, log, False)
    return log


def _in_data(place: Place | None) -> Place | None:
    """Keeps a place only if it is in a data file, because the user has not seen the spec yet."""
    return None if place is None or place.file == _SPEC else place


def _paths(data: object) -> str:
    if isinstance(data, list):
        return " and ".join(map(_paths, data))
    return str(data["path"] if isinstance(data, dict) else data)
