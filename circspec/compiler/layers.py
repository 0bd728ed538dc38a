"""From a layer's options and files to its styled rows."""

import numpy as np
import polars as pl
from msgspec import Struct
from msgspec.structs import asdict

from circspec.common.columns import kept
from circspec.common.ranges import round_step
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, Ledger
from circspec.data.transforms import DataContext
from circspec.diagnostics import Log, counted, listing
from circspec.formats.table import OPTION, WEIGHT
from circspec.genome.selection import Selection
from circspec.inputs.files import Input
from circspec.layout.axis import Axis
from circspec.lower.context import Look, degrees
from circspec.lower.layer import Drawable, Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list
from circspec.spec.style import FigureRule, Rule
from circspec.style.cascade import Sheet, apply_style, rule_columns
from circspec.style.properties import STYLE
from circspec.style.row_options import rename_row_options
from circspec.tracks.links import Links
from circspec.tracks.text import Text

_PX_PER_BIN = 3.0


class Entry(Struct, frozen=True):
    """A layer as the spec lists it."""

    id: str
    options: Drawable
    node: Node
    inputs: list[Input]
    turn: int = 0  # how many layers before it took a default colour of the same kind


class FigureRules(Struct):
    rules: list[FigureRule]
    node: Node
    used: set[int]

    def for_layer(self, entry: Entry, data: Dataset) -> list[tuple[Rule, Node]]:
        def applies(rule: FigureRule) -> bool:
            return all(map(data.knows, rule_columns(rule))) if rule.tracks is None else entry.id in as_list(rule.tracks)

        own = [at for at, rule in enumerate(self.rules) if applies(rule)]
        self.used.update(own)
        return [(self.rules[at], self.node / at) for at in own]

    def warn_of_unused(self, log: Log) -> None:
        for at in sorted(set(range(len(self.rules))) - self.used):
            hint = "check its column names; with 'tracks' it is an error for one to be missing"
            log.warn("unused_rule", "no layer has the columns that this rule needs", (self.node / at).place, hint)


def make_layer(entry: Entry, axis: Axis, look: Look, size: float, rules: FigureRules, log: Log) -> Layer:
    """`size` is the page's, in px."""
    options, node, whole = entry.options, entry.node, axis.selection
    if not options.takes_series and len(as_list(options.value)) > 1:
        hint = "give one column; histogram, heatmap, line, area, scatter, box and violin take several"
        raise (node / "value").error("bad_value", f"{options.kind} marks take one value", hint)
    for key in options.refuses:
        if key in node.value:
            raise (node / key).error("unknown_key", f"'{key}' does nothing to {options.kind} marks", "remove it")
    selection = whole.only(getattr(options, "sectors", None), node / "sectors")
    stretches = {SEQ: selection.seq.astype(np.int32), "start": selection.start, "end": selection.end}
    shown = pl.DataFrame(stretches | {"resolution": axis.finest() * degrees(0.5, size / 2)})
    bin_size = round_step(float((whole.end - whole.start).sum()) / (2.4 * size / _PX_PER_BIN))
    ledger = Ledger(log)
    reaching = [rule for rule in rules.rules if rule.tracks is None or entry.id in as_list(rule.tracks)]
    context = DataContext(whole.assembly, kept(shown, selection.active), bin_size, entry.inputs, ledger, reaching)
    data = options.dataset(node, context)
    if not (visible := options.visible(data.rows, selection)).all():
        data = data.with_rows(ledger.drop(data.rows, pl.Series(~visible), "hidden"))
    return _styled(entry, options.arrange(data, node), selection, look, rules)


def label_layer(layer: Layer, look: Look, log: Log) -> Layer | None:
    """The text track that a `label` on another type of track stands for."""
    if isinstance(layer.options, Text) or not getattr(layer.options, "label", None):
        return None
    rows = layer.data.rows.filter(pl.col("label").str.strip_chars() != "")
    if 0 < (blank := layer.data.rows.height - rows.height) < rows.height:
        message = f"{counted(blank, 'row')} with no label {'is' if blank == 1 else 'are'} drawn without one"
        log.note("no_label", message, (layer.node / "label").place)
    own_style = [name for name in rows.columns if name.startswith((STYLE, OPTION)) or name == "color"]
    rows = rows.drop(own_style).with_columns(pl.lit(1, pl.Int64).alias(WEIGHT))
    data = Dataset(rows, layer.data.assembly, Ledger(log, layer.data.ledger.places, rows.height))
    entry = Entry(f"{layer.id}-labels", Text(side="outside"), Node(None, layer.node.place), [])
    return _styled(
        entry, entry.options.arrange(data, entry.node), layer.selection, look, FigureRules([], entry.node, set())
    )


def _styled(entry: Entry, data: Dataset, selection: Selection, look: Look, rules: FigureRules) -> Layer:
    options, node = entry.options, entry.node
    palette = look.palette
    own_rules = [(rule, node / "rules" / at) for at, rule in enumerate(options.rules or ())]
    all_rules = own_rules + rules.for_layer(entry, data)
    # Where rules pick rows out by colour, the others step back.
    picks_out = any(rule.set.color is not None for rule, _ in all_rules)
    theme = palette.theme
    defaults = options.defaults(
        data, look, theme.neutral if picks_out else theme.palette[entry.turn % len(theme.palette)]
    )
    for rule, place in own_rules:
        _check_settings(
            rule, place, options, [*defaults, "value", *(["label"] if "label" in data.rows.columns else [])]
        )
    thin = options.mark() != "box" or isinstance(options, Links)
    sheet = Sheet(
        defaults, options.stated(data, palette.colors), node, all_rules, options.name, options.mark(), entry.turn, thin
    )
    if options.row_options:
        with (node / "row_options").blamed():
            data = rename_row_options(data, options.row_options, defaults)
    styled = apply_style(data, sheet, palette)
    layer = Layer(entry.id, options, node, options.usable(options.rechecked(styled.data, node)), selection)
    return replace(
        layer,
        keys=styled.keys,
        color=styled.color,
        recolor=styled.recolor,
        uses_sector_colors=styled.uses_sector_colors,
    )


def _check_settings(rule: Rule, node: Node, options: Drawable, known: list[str]) -> None:
    for name, value in asdict(rule.set).items():
        if value is not None and name not in known:
            hint = f"a rule here can set {listing(known, 20)}"
            raise (node / "set" / name).error(
                "unknown_key", f"'{name}' does nothing to these {options.kind} marks", hint
            )
