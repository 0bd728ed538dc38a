"""Dashed lines. A column holds each row's dashes as text: a name, or lengths in px."""

import re
from typing import Any

import numpy as np

from circspec.common.arrays import Floats
from circspec.diagnostics import BadValueError
from circspec.ir import Dashes
from circspec.spec.option_types import pixels

# In widths of the line. A thin line has the dashes of one that is 1 px wide, so that they show.
NAMED_DASHES: dict[str, tuple[float, ...]] = {"solid": (), "dashed": (4, 2.5), "dotted": (1, 1.6)}
_SHORTEST_REPEAT = 0.5  # px; viewers take very long over finer dashes


def dash_text(value: Any, _: object = None) -> str:
    """Parses a name, a list of lengths, or such a list as text."""
    if value is None or (isinstance(value, str) and value in NAMED_DASHES):
        return value or "solid"
    try:
        lengths = [pixels(each) for each in (value if isinstance(value, list) else re.split(r"[,\s]+", str(value)))]
    except BadValueError:
        hint = "write solid, dashed, dotted, or a list of lengths such as [4, 2]"
        raise BadValueError(f"'{value}' is not a pattern of dashes", hint) from None
    if sum(lengths) < _SHORTEST_REPEAT:
        raise BadValueError("these dashes are too short to see", f"make them {_SHORTEST_REPEAT}px or longer in all")
    return " ".join(f"{each:g}" for each in lengths)


def dash_lengths(text: str, width: float) -> tuple[float, ...]:
    if text in NAMED_DASHES:
        return tuple(round(each * max(width, 1), 2) for each in NAMED_DASHES[text])
    return tuple(map(float, text.split()))


def dashes_of(texts: Any, widths: float | Floats) -> Dashes:
    """Returns the dashes of marks. `texts` is None, or has an entry for each mark."""
    if texts is None or not len(texts):
        return ()
    pairs = list(zip(texts.tolist(), np.broadcast_to(np.round(widths, 1), len(texts)).tolist(), strict=True))
    lengths = {(text, width): dash_lengths(text or "solid", width) for text, width in set(pairs)}
    if len(distinct := set(lengths.values())) == 1:
        return distinct.pop()
    return np.fromiter((lengths[pair] for pair in pairs), object)
