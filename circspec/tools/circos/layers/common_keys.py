"""Translates what plots, highlights and links have in common: their data, style and rules."""

from typing import Any

from msgspec import Struct

from circspec.tools.circos.config.settings import Settings
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.layers.datafiles import LayerData, row_options, transform
from circspec.tools.circos.layers.drawing_order import sort_key
from circspec.tools.circos.layers.properties import GLYPH_SCALES, PARAMETERS, by_rule, constant, properties_of, shape
from circspec.tools.circos.layers.row_rules import SEES_ORDER, Rules, needs_original
from circspec.tools.circos.remarks import specified
from circspec.tools.circos.rules.flow import rules_of
from circspec.tools.circos.rules.variables import ORIGINAL, RowVariables

_PLACED = ("r0", "r1", "radius", "radius2", "bend_radius", "crest", "purity")
_CONDENSED = 0.9


class CircosLayer(Struct, frozen=True):
    """One <plot>, <highlight> or <link> block, with its data."""

    kind: str  # a key of PARAMETERS
    settings: Settings
    data: LayerData
    context: ImportContext

    def keys(self, **own: Any) -> dict[str, Any]:
        """Returns the layer's keys, except for its position. `own` has the keys that its type adds or overrides."""
        settings, kind = self.settings, self.kind
        steps = transform(self.data, settings, kind, self.context)
        keeps_original = kind != "text" and "value" in self.data.rows.columns and needs_original(settings)
        if keeps_original:
            steps.append({"compute": {ORIGINAL: "value"}})
        value = "name" if kind == "text" or self.data.values_are_words else ORIGINAL if keeps_original else "value"
        rows = self.data.rows
        if kind == "text" and "label" in self.data.options and rules_of(settings):
            # By the time that rules run, `label` is what the track draws.
            steps, rows = [*steps, {"compute": {"file_label": "label"}}], rows.with_columns(file_label="label")
        variables = RowVariables(self.context, settings, rows, value)
        rules = Rules(kind, variables, self._scale())
        ruled = rules.keys(settings)
        if steps and ruled["filter"]:
            steps.append({"filter": ruled.pop("filter")})
        varying = rules.set_anywhere | {name for key in self.data.options for name in properties_of(kind, key)}
        sorting = self._sorting(ruled["rules"], varying)
        steps += sorting
        if kind == "tile" and sorting:
            own["lane_order"] = "rows"
        options = row_options(self.data, kind, settings)
        style = self._style(rules.scale, varying, own)
        if kind == "text" and "label_size" in self.data.options:
            variables.changed.clear()
            style["font_size"] = by_rule("font_size", variables.variable("label_size"), self.context, rules.scale)
            options["label_size"] = False
        if self.context.root.inner("image").flag("image_map_use"):
            settings.warn_untranslated(["url"])
            options = {key: meaning for key, meaning in options.items() if key != "url"}
        reading = {"filter": ruled.get("filter"), "transform": steps, "row_options": options}
        return specified(**reading | style | own | {"rules": ruled["rules"]})

    def _sorting(self, rules: list[Any], varying: set[str]) -> list[dict[str, Any]]:
        key = sort_key(self.settings, self.kind, self.data, varying)
        # Circos sorts links by their ids before its rules run, and other rows afterwards.
        if key and not self.data.in_two_lines and any(sign in str(rules) for sign in SEES_ORDER):
            message = "rows that overlap are drawn in the file's order, because the rules depend on that order"
            self.settings.remarks.warn(message, self.settings.place("file"))
            return []
        return [{"sort": key}] if key else []

    def _scale(self) -> float:
        """Returns the factor that makes our glyphs or labels as wide as Circos's."""
        if self.kind == "text":
            return _CONDENSED if "condensed" in (self.settings.text("label_font") or "") else 1
        return GLYPH_SCALES.get(self.settings.read("glyph", shape) or "", 1) if self.kind == "scatter" else 1

    def _style(self, scale: float, varying: set[str], own: dict[str, Any]) -> dict[str, Any]:
        """Returns the layer's constant style. `varying` names the properties that rows or rules set."""
        style = {
            name: self.settings.read(keys, constant(name, self.context, scale))
            for name, keys in PARAMETERS[self.kind].items()
            if name not in _PLACED and name not in own
        }
        if "color" not in own and style["color"] is None:
            # Circos draws in black a colour that it does not know, and nothing for one that is `undef`.
            has_text = any(entry.text for entry in self.settings.entries(PARAMETERS[self.kind]["color"])[-1:])
            style["color"] = "black" if has_text or self.kind in ("text", "line", "link", "connector") else "none"
        if style.get("shape") == "circle":
            del style["shape"]
        if "stroke" in style and self.kind != "text":
            # Circos's PNG has no outline on a shape that has no colour for it.
            stroke = style["stroke"] or ("black" if self.kind == "area" else "none")
            width = style["stroke_width"] or 0
            is_drawn = (width and stroke != "none") or varying & {"stroke", "stroke_width"}
            style |= {"stroke": stroke, "stroke_width": width} if is_drawn else {"stroke": None, "stroke_width": None}
        return style
