"""The files that come with Circos, so that it need not be installed.

The values are from Circos 0.69 (M. Krzywinski).
"""

import re

_IMAGE = {"radius": "1500p", "angle_offset": "-90", "auto_alpha_colors": "1", "auto_alpha_steps": "5"}
_SETTINGS = {
    "housekeeping.conf": {"housekeeping": "1", "track_defaults": "etc/tracks", "relative_scale_spacing": "mode"},
    "image.conf": _IMAGE | {"background": "white"},
    "image.black.conf": _IMAGE | {"background": "black"},
    "image.generic.conf": _IMAGE,
    "background.white.conf": {"background": "white"},
    "background.black.conf": {"background": "black"},
}
# The colours in these files are built in, and their fonts and patterns are not used.
_BUILT_IN = re.compile(
    r"(colors_fonts_patterns|colors(\.(brewer(\.lists)?|hsv|ucsc|unix))?|brewer(\.all)?|fonts|patterns(\.svg)?)\.conf"
)

_TRACK_DEFAULTS = {
    "connector": "r0=0.55r r1=0.60r thickness=1 color=black connector_dims=0,0.3,0.4,0.3,0",
    "heatmap": "r0=0.95r r1=0.975r color=spectral-11-div stroke_thickness=1",
    "highlight": "r0=0.98r r1=0.995r fill_color=grey color=black stroke_thickness=1",
    "highlight.bg": "r0=0.2r r1=1.2r fill_color=grey_a4 stroke_color=black_a4 stroke_thickness=0",
    "histogram": "r0=0.8r r1=0.89r color=black stroke_thickness=1",
    "line": "r0=0.6r r1=0.69r color=black thickness=1",
    "link": "radius=0.40r color=black thickness=1 bezier_radius=0r crest=0.5 bezier_radius_purity=0.75",
    "scatter": "r0=0.7r r1=0.79r glyph=circle glyph_size=10 color=grey stroke_color=black stroke_thickness=0",
    "text": "r0=0.85r r1=0.95r label_size=12 color=black link_dims=2p,4p,8p,4p,2p link_thickness=1p link_color=red",
    "tile": "r0=0.40r r1=0.55r color=grey stroke_color=vlgrey stroke_thickness=1 layers=10 layers_overflow=hide "
    "margin=1u padding=3 thickness=10",
}


def stock_include(name: str) -> dict[str, str] | None:
    """Returns the settings in Circos's own file of this name, or None if it has no such file."""
    return _SETTINGS.get(name, {} if _BUILT_IN.fullmatch(name) else None)


def track_defaults(kind: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in _TRACK_DEFAULTS.get(kind, "").split())


def hue_list(name: str) -> list[str] | None:
    """`hue-12` has twelve hues, and `hue-s30` a hue every 30 degrees."""
    match = re.fullmatch(r"hue(?:-(s?)([1-9]\d{0,2}))?(-rev)?", name)
    if not match:
        return None
    number = int(match[2] or 360)
    hues = range(0, 360, number) if match[1] else (round(360 * at / number) for at in range(number))
    return [f"hue{hue:03}" for hue in hues][:: -1 if match[3] else 1]
