"""Builds the spec on trial, and removes with a warning whatever fails, so that the written spec always builds."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from circspec.compiler.build import Build
from circspec.diagnostics import CircspecError, Diagnostic, error
from circspec.formats.reading import is_settled_by_format
from circspec.inputs.files import TableCache
from circspec.spec.yaml_writer import Line, spec_lines
from circspec.tools.circos.remarks import Remarks, Section

_TRIAL_SPEC = "trial.yaml"
_MOST_TRIALS = 60
_MOST_COLORS = 30  # unknown colours that are set to black; after that, their rule or option is removed


def make_buildable(spec: Section, remarks: Remarks) -> None:
    cache: TableCache = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / _TRIAL_SPEC
        for trial in range(_MOST_TRIALS):
            lines = spec_lines(spec)
            path.write_text("".join(f"{line.text}\n" for line in lines), encoding="utf-8")
            try:
                build = Build(path, cache=cache)
                _ = build.compiled
                if not _state_formats(spec, build.log.diagnostics):
                    return
                continue
            except CircspecError as failure:
                if _state_formats(spec, failure.diagnostics):
                    continue
                faults = [each for each in failure.diagnostics if each.severity == "error"]
            fixed = [_fix(fault, _blamed(fault, path, lines, spec), spec, remarks, trial) for fault in faults]
            if not any(fixed):
                break
    first = faults[0]
    place = spec.place if first.place is None or first.place.file == str(path) else first.place
    raise error(first.code, f"the translated spec cannot be built: {first.message}", place, first.hint)


def _state_formats(spec: Section, diagnostics: Iterable[Diagnostic]) -> bool:
    """Gives Circos's format to each file that the build guessed about, and returns whether that changed anything."""
    guessed = {Path(each.place.file) for each in diagnostics if each.place and is_settled_by_format(each)}
    changed = False
    for key, own_format in (("tracks", "circos"), ("links", "links")):
        for layer in (layer for layer in spec.get(key, ()) if _path_of(layer.get("data")) in guessed):
            data = layer["data"] if isinstance(layer["data"], dict) else {"path": layer["data"]}
            if "format" not in data:
                layer["data"], changed = {"path": data["path"], "format": own_format} | data, True
    return changed


def _blamed(fault: Diagnostic, path: Path, lines: list[Line], spec: Section) -> list[Section]:
    """Returns the layers, rules or sets of ticks that an error is about."""
    if fault.place is None:
        return []
    if fault.place.file == str(path):
        line = lines[min(fault.place.line or 1, len(lines)) - 1]
        sections = [each for each in line.within[-1:] if isinstance(each, Section)]
        return [section for section in sections if not any(section is each for each in spec.values())]
    layers = (layer for key in ("tracks", "links") for layer in spec.get(key, ()) if layer)
    return [layer for layer in layers if _path_of(layer.get("data")) == Path(fault.place.file)]


def _path_of(data: Any) -> Any:
    return data.get("path") if isinstance(data, dict) else data


def _fix(fault: Diagnostic, sections: list[Section], spec: Section, remarks: Remarks, trial: int) -> bool:
    message = fault.message.split("\n")[0]
    if fault.place and fault.place.line and Path(fault.place.file).name != _TRIAL_SPEC:
        message = f"{Path(fault.place.file).name}:{fault.place.line}: {message}"
    color = fault.about.get("color")
    hint = fault.hint or "check the data file"
    for section in sections:
        with remarks.about(section):
            if color and trial < _MOST_COLORS:
                spec["colors"][color.strip().lower()] = "black"
                remarks.warn(f"{message}, so it is black as in Circos", section.place, "define the colour in <colors>")
            elif fault.code == "bad_option" and "option" in fault.about and trial < _MOST_TRIALS - 5:
                key = fault.about["option"]
                options = section.setdefault("row_options", {})
                options |= dict.fromkeys([own for own, meant in options.items() if meant == key] or [key], False)
                remarks.warn(f"this option is ignored in every row: {message}", section.place, hint)
            elif section:
                section.clear()
                remarks.warn(f"this block is left out: {message}", section.place, hint)
    return bool(sections)
