"""What the import needs from the language: seeds for `random`, and lanes in the order of the rows."""

import numpy as np
import polars as pl
import pytest

from circspec.expr import Scope, compile_expression
from circspec.layout.packing import pack_in_turn


def test_each_seed_gives_independent_numbers():
    rows = pl.DataFrame({"a": range(5000)})
    sources = ["random()", *(f"random({seed})" for seed in (0, 1, 2, 3, 1_000_000))]
    draws = [rows.select(compile_expression(each, Scope(rows.schema, {})).expr).to_series() for each in sources]
    assert draws[0].equals(draws[1])
    assert np.corrcoef(draws[1:]) == pytest.approx(np.eye(5), abs=0.05)


@pytest.mark.parametrize(
    ("spans", "keys", "lanes"),
    [
        ([(50, 60), (0, 100), (10, 50), (60, 70), (55, 65)], {}, [0, 1, 0, 0, 2]),
        ([(5, 5), (5, 5)], {}, [0, 1]),
        ([(0, 10), (5, 30), (20, 25), (40, 50)], {"count": 1}, [0, 1, 1, 0]),
        ([(0, 20), (350, 370), (5, 8)], {"closed": True}, [0, 1, 2]),
    ],
)
def test_intervals_take_the_first_free_lane_in_turn(spans, keys, lanes):
    assert pack_in_turn(*np.array(spans, float).T, **keys).tolist() == lanes
