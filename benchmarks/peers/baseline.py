"""The least that a build could cost: the imports, and reading the files."""

import jsonschema  # noqa: F401
import numpy  # noqa: F401
import polars as pl
import yaml  # noqa: F401

for name in ("scatter", "histogram", "heatmap", "line", "links"):
    pl.read_csv(f"{name}.txt", separator="\t", has_header=False)
