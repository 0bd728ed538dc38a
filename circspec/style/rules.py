"""Which rules apply to a layer, and which of its rows each one matches."""

import polars as pl

from circspec.common.columns import evaluate, repeated
from circspec.data.dataset import Dataset
from circspec.data.series import with_value
from circspec.expr.compiler import columns_in
from circspec.expr.terms import Term, constant
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list
from circspec.spec.style import Computed, FigureRule, Rule

PlacedRule = tuple[Rule, Node]  # a rule, and where the spec has it


def match_rules(data: Dataset, rules: list[PlacedRule]) -> tuple[Dataset, list[pl.Series]]:
    """Finds the rows that each rule matches. It also sets values and labels, so later rules and scales see them."""
    open_rows = repeated(True, pl.Boolean, data.rows.height)
    matches = []
    for rule, node in rules:
        if isinstance(rule.when, bool):
            matched = open_rows if rule.when else repeated(False, pl.Boolean, data.rows.height)
        else:
            matched = evaluate(data.rows, data.condition(rule.when, node / "when")) & open_rows
        matches.append(matched)
        open_rows = open_rows & ~matched if rule.stop else open_rows
        rows = data.rows
        if "value" in rule.set:
            new = data.column(source_of(rule.set["value"]), node / "set" / "value")
            old = pl.col("value") if "value" in rows.columns else None
            rows = with_value(rows, Term(pl.when(matched).then(new.expr).otherwise(old), new.kind))
        if "label" in rule.set and "label" in rows.columns:
            label = _label(data, rule.set["label"], node / "set" / "label").text()
            rows = rows.with_columns(label=pl.when(matched).then(label).otherwise("label"))
        data = data.with_rows(rows)
    return data, matches


def source_of(value: str | Computed) -> str:
    return value if isinstance(value, str) else value.expr or value.field or "value"


def _label(data: Dataset, value: str | Computed, node: Node) -> Term:
    """Reads a label as literal text, unless it is a column or an expression over columns."""
    source = source_of(value)
    is_text = isinstance(value, str) and not (data.knows(source) and (columns_in(source, data.scope) or '"' in source))
    return constant(source) if is_text else data.column(source, node)


def _rule_columns(rule: Rule) -> list[str]:
    """Returns the expressions whose columns a layer must have for a top-level rule to apply to it."""
    computed = [value for value in rule.set.values() if isinstance(value, Computed)]
    return [
        source for source in (rule.when, rule.set.get("value"), *map(source_of, computed)) if isinstance(source, str)
    ]


def figure_rules_for(rules: list[FigureRule], layer_id: str, data: Dataset) -> list[int]:
    """Returns the indexes of the top-level rules that name this layer, or name none and find their columns in it."""

    def applies(rule: FigureRule) -> bool:
        return all(map(data.knows, _rule_columns(rule))) if rule.tracks is None else layer_id in as_list(rule.tracks)

    return [at for at, rule in enumerate(rules) if applies(rule)]
