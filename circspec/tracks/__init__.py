"""The track types. A new one is a module here and a line in `_MODULES`."""

from importlib import import_module

from circspec.tracks.base.track import Track

_MODULES = (
    "scatter",
    "line",
    "area",
    "histogram",
    "heatmap",
    "tile",
    "text",
    "connector",
    "highlight",
    "genes",
    "lollipop",
    "box",
    "violin",
    "tree",
    "image",
    "shapes",
    "panel",
)

# Each module has a class with its own name: `heatmap` has `Heatmap`.
TRACK_TYPES: dict[str, type[Track]] = {
    name: getattr(import_module(f"circspec.tracks.{name}"), name.title().replace("_", "")) for name in _MODULES
}
