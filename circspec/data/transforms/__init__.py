"""Transforms: steps from a table to a table. A new one is a class and a line here."""

from typing import Any

import msgspec

from circspec.data.transforms.base import Context, Transform
from circspec.data.transforms.rowwise import Compute, Filter

__all__ = ["TRANSFORMS", "Context", "Transform", "parse_step"]

TRANSFORMS: dict[str, type[Transform]] = {
    kind.__struct_fields__[0]: kind
    for kind in (
        Compute,
        Filter,
    )
}


def parse_step(step: dict[str, Any]) -> Transform:
    """From a mapping that the schema has passed."""
    return msgspec.convert(step, next(TRANSFORMS[key] for key in step if key in TRANSFORMS))
