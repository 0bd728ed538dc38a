"""What holds for every step: weight is conserved, and the order of the rows does not matter."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from circspec.formats.table import LINE, LINK_COLUMNS, WEIGHT
from tests.transforms.steps import applied

INTERVAL_STEPS = [
    *({"bin": 70, "op": op} for op in ("count", "sum", "mean", "median", "max")),
    {"coverage": 70},
    {"coverage": 70, "op": "share"},
    {"rainfall": True},
    {"smooth": 200},
    {"smooth": 3, "unit": "rows", "op": "median"},
    {"merge": 20},
    {"top": 2, "per": "sector"},
]
LINK_STEPS = [{"bundle": 100}, {"link_density": 70, "op": "bases"}, {"top": 2}]

places = st.builds(
    lambda chrom, start, size: (chrom, start, start + size),
    st.sampled_from(["cA", "cB"]),
    st.sampled_from([0, 70, 300]) | st.floats(0, 500),
    st.sampled_from([0, 70]) | st.floats(0, 300),
)
numbers = st.none() | st.sampled_from([0.1, 0.2, 0.3, -7.0, 1e17])
regions = st.sampled_from([None, [(0, 100, 200), (0, 150, 400), (0, 600, 610)]])


def check(step, records, columns, order, **figure):
    rows, ledger = applied(step, records, columns, **figure)
    assert rows[WEIGHT].sum() + ledger.dropped.total() == len(records)
    again, other = applied(step, order.sample(records, len(records)), columns, **figure)
    first, second = (each.drop(LINE).sort(pl.all()) for each in (rows, again))
    assert (first.rows(), ledger.dropped) == (second.rows(), other.dropped)


@pytest.mark.parametrize("step", INTERVAL_STEPS, ids=str)
@settings(max_examples=12)
@given(st.lists(st.tuples(places, numbers), max_size=12), st.randoms(), st.booleans(), regions)
def test_intervals(step, rows, order, circular, shown):
    records = [(*place, value) for place, value in rows]
    check(step, records, ("chrom", "start", "end", "value"), order, circular=circular, shown=shown)


@pytest.mark.parametrize("step", LINK_STEPS, ids=str)
@settings(max_examples=12)
@given(st.lists(st.tuples(places, places, numbers), max_size=12), st.randoms(), regions)
def test_links(step, rows, order, shown):
    records = [(*first, *second, value) for first, second, value in rows]
    check(step, records, (*LINK_COLUMNS, "value"), order, shown=shown)
