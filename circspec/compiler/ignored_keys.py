"""Notes about keys that are valid, but have no effect beside the others."""

from collections.abc import Iterator

from circspec.compiler.page import LayerSpec, Page
from circspec.compiler.value_sharing import ValueLayer, deciding, range_groups
from circspec.diagnostics import Log
from circspec.spec.nodes import Node
from circspec.spec.track_options import ValueTrackOptions
from circspec.tracks.base.track import Track

Ignored = Iterator[tuple[Node, str, str, str]]  # a mapping, its key, the reason and a hint


def note_ignored_keys(page: Page, log: Log) -> None:
    found = [each for layer in page.layers if layer.host is None for each in _of_track(layer)]
    found += [each for group in range_groups(page) for each in _of_range(group, page)]
    for node, key, reason, hint in found:
        log.note("no_effect", f"'{key}' has no effect, because {reason}", (node / key).place, hint)


def _of_track(layer: LayerSpec) -> Ignored:
    track, node = layer.options, layer.node
    if not isinstance(track, Track):
        return
    if track.overlay is not False:
        # Labels take their direction from `side`.
        for key in ("height", "r0", "r1") if track.ring_traits().has_leaders else ("height", "r0", "r1", "side"):
            if node.has(key):
                yield node, key, "an overlay lies in the ring of another track", "remove it, or remove 'overlay'"
    for name, cell in (track.cells or {}).items() if not isinstance(track, ValueTrackOptions) else ():
        if (cell.min, cell.max) != (None, None):
            key = "max" if cell.min is None else "min"
            hint = "for a range of their own, draw these sectors in a second track, with 'sectors' and 'overlay'"
            yield node / "cells" / name, key, f"a {track.kind} track has no value axis", hint


def _of_range(group: list[ValueLayer], page: Page) -> Ignored:
    for spec, options, partner in group:
        node = spec.node
        if partner is None and isinstance(options.share_scale, str):
            reason = f"'{(node / 'share_scale').text}' has no value axis"
            yield node, "share_scale", reason, "give both tracks the same 'min' and 'max'"
        elif partner is None and options.share_scale and len(page.panels) == 1:
            yield node, "share_scale", "no earlier track has a value axis", "name a track by its id"
        for key in ("min", "max", "scale"):
            first = deciding(group, key)
            if getattr(options, key) not in (None, getattr(first.options, key)):
                name = first.spec.id.removeprefix(page.panel_of(spec).id_prefix)
                reason = f"the range is shared with '{name}', which has '{key}: {(first.spec.node / key).text}'"
                yield node, key, reason, f"specify '{key}' on one of the tracks, or remove 'share_scale'"
