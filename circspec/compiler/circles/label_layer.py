"""The text track that draws the `label` of another type of track."""

import polars as pl

from circspec.compiler.layers import LayerRows, pending_style
from circspec.compiler.page import LayerSpec
from circspec.compiler.painting import painted
from circspec.data.dataset import Dataset
from circspec.data.ledger import Ledger
from circspec.diagnostics import Log, counted
from circspec.formats.table import OPTION, WEIGHT
from circspec.lower.label_set import FEATURE_ROW
from circspec.lower.layer import Layer
from circspec.spec.nodes import Node
from circspec.style.properties import STYLE
from circspec.style.theme import Theme
from circspec.tracks.text import Text


def label_layer(spec: LayerSpec, layer: Layer, theme: Theme, log: Log) -> tuple[LayerSpec, Layer]:
    rows = layer.data.rows.with_row_index(FEATURE_ROW).filter(pl.col("label").str.strip_chars() != "")
    if 0 < (blank := layer.data.rows.height - rows.height) < rows.height:
        message = f"{counted(blank, 'row')} with no label {'is' if blank == 1 else 'are'} drawn without one"
        log.note("no_label", message, (layer.node / "label").place)
    own_style = [name for name in rows.columns if name.startswith((STYLE, OPTION)) or name == "color"]
    rows = rows.drop(own_style).with_columns(pl.lit(1, pl.Int64).alias(WEIGHT))
    data = Dataset(
        rows, layer.data.assembly, Ledger(log, layer.data.ledger.places, rows.height), inputs=layer.data.inputs
    )
    labels = LayerSpec(f"{layer.id}-labels", Text(side="outside"), Node(None, layer.node.place), spec.circle)
    style = pending_style(labels, labels.options.before_rules(data, labels.node), theme, [])
    return labels, painted(LayerRows(labels, layer.selection, style, []), {})
