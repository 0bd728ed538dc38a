"""Translates a plot's list of colours to a colour scale over its values."""

from typing import Any

import numpy as np

from circspec.tools.circos.config.settings import rounded
from circspec.tools.circos.layers.common_keys import CircosLayer
from circspec.tools.circos.perl import as_text
from circspec.tools.circos.remarks import specified
from circspec.tools.circos.rules.flow import all_changes


def color_scale(layer: CircosLayer, low: float | None, high: float | None) -> dict[str, Any] | None:
    """Returns the scale, or None if the plot has only one colour or has no values."""
    settings, color_table = layer.settings, layer.context.color_table
    settings.warn_untranslated(["color_mapping_boundaries"])
    colors = settings.read("color", color_table.colors) or []
    if len(colors) < 2 or (layer.data.extent is None and layer.data.rows.height):
        return None
    name = (settings.text("color") or "").lower()
    outputs = (
        {"scheme": name} if color_table.is_scheme(name) and "qual" not in name else {"range": colors, "stepped": True}
    )
    method, base = int(settings.number("color_mapping", 0)), settings.number("scale_log_base", 1)
    base = base if 0.01 <= base <= 100 else 1
    if method not in (1, 2) and base == 1 and (layer.kind == "heatmap" or (low is None) == (high is None)):
        has_domain = layer.kind != "heatmap" and low is not None
        return specified(**outputs, domain=[low, high] if has_domain else None)
    count = len(colors)
    fractions = {
        1: [(at + 0.5) / (count - 1) for at in range(count - 1)],
        2: [at / max(count - 2, 1) for at in range(count - 1)],
    }.get(method, [at / count for at in range(1, count)])
    cuts = [fraction ** (1 / base) for fraction in fractions]
    outputs.pop("stepped", None)
    if low is not None and high is not None:
        domain = [rounded(low + cut * (high - low), 12) for cut in cuts]
        return {"scale": "threshold", "domain": _shortened(domain, layer), **outputs}
    least, most = ("min(value)" if low is None else as_text(low)), ("max(value)" if high is None else as_text(high))
    field = f"(value - {least}) / max({most} - {least}, 1e-300)"
    return {"field": field, "scale": "threshold", "domain": [rounded(cut, 9) for cut in cuts], **outputs}


def _shortened(thresholds: list[float], layer: CircosLayer) -> list[float]:
    """Rounds thresholds to a few digits, unless a value in the data would then get another colour."""
    if layer.data.extent is None or any(entry.key == "value" for entry in all_changes(layer.settings)):
        return thresholds
    values = layer.data.rows["value"].drop_nulls().to_numpy()
    classes = np.searchsorted(thresholds, values, "right")
    for digits in range(4, 12):
        short = [rounded(each, digits) for each in thresholds]
        if len(set(short)) == len(set(thresholds)) and (np.searchsorted(short, values, "right") == classes).all():
            return short
    return thresholds
