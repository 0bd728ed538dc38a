"""Colours the sectors by a column of the sector table."""

import numpy as np

from circspec.common.records import replace
from circspec.data.sectors.table import column_of
from circspec.genome.selection import Selection
from circspec.spec.ideograms import Ideograms
from circspec.spec.nodes import Node
from circspec.spec.style import ColorScale
from circspec.style.color_pool import ColorPool
from circspec.style.legend.keys import KeySource, Swatches, literal
from circspec.style.properties import COLOR
from circspec.style.scale_sharing import SharedScale
from circspec.style.scale_use import FieldOrigin, ScaleUse, category_texts, scale_kind
from circspec.style.scales import fit_scale
from circspec.style.theme import Theme


def with_table_colors(theme: Theme, selection: Selection, options: Ideograms, node: Node) -> Theme:
    """Colours that are given by name are kept. In a chord diagram, so are those of sectors with no value."""
    if options.color_by is None:
        return theme
    scale = ColorScale(field=options.color_by) if isinstance(options.color_by, str) else options.color_by
    source, node, assembly, sectors = (
        scale.field or scale.expr or "value",
        node / "color_by",
        selection.assembly,
        theme.sectors,
    )
    shown = np.array(list(dict.fromkeys(selection.seq.tolist())))
    values = column_of(assembly, source, node).gather(shown)
    if assembly.origin.unit == "amounts":
        shown, values = shown[values.is_not_null().to_numpy()], values.drop_nulls()
    if isinstance(scale.range, str):
        pairs = zip(
            category_texts(values), column_of(assembly, scale.range, node / "range", "text").gather(shown), strict=True
        )
        scale = replace(scale, range={name: color for name, color in pairs if name and color})
    origin = FieldOrigin(source, source, True, None, "ideograms", None, node.place, None, frozenset())
    use = ScaleUse("color", COLOR, scale, source, values, theme, node, origin, 0, False, "box")
    pool = ColorPool(theme.palette)
    if assembly.origin.unit == "amounts":
        pool.reserve(np.delete(sectors.colors, shown).tolist())
    with node.blamed():
        fitted = fit_scale(SharedScale([use], use, scale_kind(use)), pool)
        painted = fitted.apply(values).fill_null(theme.palette.missing).to_numpy()
    is_free = ~(sectors.specified[shown] & isinstance(options.color, dict))
    colors, specified = sectors.colors.copy(), sectors.specified.copy()
    colors[shown[is_free]], specified[:] = painted[is_free], True
    key = fitted.key and replace(fitted.key, title=scale.title or literal(source), source=KeySource(literal(source)))
    # The bands of groups, or the sectors' own names, already say what such colours mean.
    is_named = source == options.group_by and options.group_labels is not False
    is_needless = isinstance(key, Swatches) and (is_named or len(key.entries) == len(shown) > 1)
    key = None if is_needless or not scale.legend else key
    return replace(theme, sectors=replace(sectors, colors=colors, specified=specified, field=source, key=key))
