"""Transforms: steps from a table to a table. A new one is a class and a line here."""

from typing import Any

import msgspec

from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.binning import Bin, Coverage, LinkDensity
from circspec.data.transforms.bundle import Bundle
from circspec.data.transforms.loci import Lead, NearestGene
from circspec.data.transforms.merge import Merge
from circspec.data.transforms.neighbors import Rainfall, Smooth
from circspec.data.transforms.rowwise import Compute, Filter, Sort
from circspec.data.transforms.sequences.gc import Gc
from circspec.data.transforms.sequences.motif import Motif
from circspec.data.transforms.sequences.plastome import PlastomeRegions
from circspec.data.transforms.tables.join import Join
from circspec.data.transforms.tables.locate import Locate
from circspec.data.transforms.tables.reshaping import Aggregate, Split, Zscore
from circspec.data.transforms.top import Top

__all__ = ["TRANSFORMS", "DataContext", "Transform", "parse_step"]

TRANSFORMS: dict[str, type[Transform]] = {
    kind.__struct_fields__[0]: kind
    for kind in (
        Bin,
        Coverage,
        Gc,
        Rainfall,
        Smooth,
        Merge,
        Top,
        Lead,
        Bundle,
        LinkDensity,
        Compute,
        Filter,
        Sort,
        Join,
        Locate,
        NearestGene,
        Split,
        Aggregate,
        Zscore,
        Motif,
        PlastomeRegions,
    )
}


def parse_step(step: dict[str, Any]) -> Transform:
    """Makes a transform from a mapping that has been validated."""
    return msgspec.convert(step, next(TRANSFORMS[key] for key in step if key in TRANSFORMS), strict=False)
