"""Builds a new spec on trial, so that the spec that the user gets always builds."""

from pathlib import Path

from circspec.common.records import replace
from circspec.compiler.build import Build
from circspec.diagnostics import CircspecError, Log
from circspec.inputs.files import TableCache, parse_key
from circspec.spec.loader import load_text
from circspec.tools.init.data_file import DataFile
from circspec.tools.init.draft import Draft
from circspec.tools.init.proposal import ProposedLayer

_SPEC = "<new spec>"


def tried(draft: Draft, files: list[DataFile], folder: Path, log: Log) -> tuple[str, Build]:
    """Returns the text with the layers that build together, and its build. The log is told of each other layer."""
    cache: TableCache = {
        parse_key(folder / each.written): (each.table, Log(), []) for each in files if each.table.parsed
    }

    def built(own: Draft) -> Build:
        build = build_of(own.text(), folder, cache)
        try:
            _ = build.compiled
        except CircspecError as fault:
            errors = (each for each in fault.diagnostics if each.severity == "error")
            raise CircspecError(*map(build.without_own_place, errors)) from None
        return build

    try:
        return draft.text(), built(draft)
    except CircspecError as whole:
        faults = whole.diagnostics
    kept, build, left_out = replace(draft, layers=[]), None, Log()
    # A tree gives the sectors that the other layers need, so it is tried first.
    for layer in sorted(draft.layers, key=lambda each: each.options.get("type") != "tree"):
        try:
            layers = [each for each in draft.layers if each is layer or each in kept.layers]
            build = built(longer := replace(kept, layers=layers))
            kept = longer
        except CircspecError as fault:
            first = fault.diagnostics[0]
            what = f"the {layer.options.get('type', 'links')} layer{_of_files(layer)}"
            kept = replace(kept, remarks=[*kept.remarks, f"Left out: {what}, because {first.message}."])
            left_out.warn("layer_left_out", f"{what} is left out: {first.message}", first.place, first.hint)
    if build is None:
        raise CircspecError(*faults)
    log.diagnostics += left_out.diagnostics
    return kept.text(), build


def build_of(text: str, folder: Path, cache: TableCache) -> Build:
    return Build(load_text(text, _SPEC, folder), cache=cache)


def _of_files(layer: ProposedLayer) -> str:
    return f" of {_paths(layer.options['data'])}" if "data" in layer.options else ""


def _paths(data: object) -> str:
    if isinstance(data, list):
        return " and ".join(map(_paths, data))
    return str(data["path"] if isinstance(data, dict) else data)
