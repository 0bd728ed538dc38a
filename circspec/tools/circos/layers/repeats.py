"""Shortens a spec by writing similar layers once, with `each`."""

from itertools import groupby

from circspec.spec.yaml_writer import Template
from circspec.tools.circos.remarks import Section

_FEWEST_LAYERS = 3
_MOST_VARYING_KEYS = 4


def merge_repeats(layers: list[Section]) -> list[Section]:
    """Replaces each run of layers that differ in only a few values with one layer that has `each`."""

    def structure(layer: Section) -> object:
        return id(layer) if not layer else (list(layer), layer.get("type"), layer.comments, repr(layer.get("rules")))

    found: list[Section] = []
    for _, similar in groupby(layers, structure):
        run = list(similar)
        varying = [key for key in run[0] if any(layer[key] != run[0][key] for layer in run)]
        if len(run) < _FEWEST_LAYERS or not 0 < len(varying) <= _MOST_VARYING_KEYS:
            found += run
            continue
        merged = Section(run[0].place, each={key: [layer[key] for layer in run] for key in varying})
        merged.update({key: Template(f"${{{key}}}") if key in varying else value for key, value in run[0].items()})
        merged.comments = run[0].comments
        found.append(merged)
    return found
