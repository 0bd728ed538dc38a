"""Running steps on a few rows, through the whole compiler or straight on a table."""

import json

import numpy as np
import polars as pl

from circspec.data.ledger import FILE, SEQ, SEQ2, Ledger
from circspec.data.transforms import DataContext, parse_step
from circspec.diagnostics import Log, Place
from circspec.formats.table import LINE, LINK_COLUMNS, WEIGHT, Sequence
from circspec.genome.assembly import Assembly, Origin
from circspec.inputs.files import Files
from circspec.spec.nodes import Node

LENGTHS = {"cA": 1000, "cB": 800}
CIRCLE = "{sectors: [{name: p, length: 1000, circular: true}]}"


def spec(steps, data="a.txt", keys="", kind="histogram", ideograms=None):
    sectors = [{"name": name, "length": length} for name, length in LENGTHS.items()]
    layer = f"data: {data}" + (f", transform: [{steps}]" if steps else "") + (f", {keys}" if keys else "")
    layers = f"links: [{{{layer}}}]" if kind == "links" else f"tracks: [{{type: {kind}, {layer}}}]"
    return f"figure: {{size: 800}}\nideograms: {ideograms or json.dumps({'sectors': sectors})}\n{layers}\n"


def data_of(built):
    circle = built.build.compiled.circles[0].circle
    read, drawn, dropped = built.account()
    data = circle.layers[0].data
    assert read - sum(dropped.values()) == drawn == data.rows[WEIGHT].sum()
    return data


def cells(built, *columns):
    return data_of(built).rows.select(columns or ("chrom", "start", "end", "value")).rows()


def values(built, chrom="cA"):
    return [value for own, value in cells(built, "chrom", "value") if own == chrom]


def applied(step, records, columns=("chrom", "start", "end", "value"), circular=False, shown=None):
    """The rows that a step makes of these records, and its ledger."""
    types = {name: pl.String if name.startswith(("chrom", "name", "strand")) else pl.Float64 for name in columns}
    rows = pl.DataFrame(records, types, orient="row").with_row_index(LINE, 1)
    index = {name: at for at, name in enumerate(LENGTHS)}
    ends = {SEQ: "chrom", SEQ2: "chrom2"} if set(LINK_COLUMNS) <= set(columns) else {SEQ: "chrom"}
    rows = rows.with_columns(
        *(pl.col(name).replace_strict(index, return_dtype=pl.Int32).alias(seq) for seq, name in ends.items()),
        pl.lit(1, pl.Int64).alias(WEIGHT),
        pl.lit(0, pl.Int32).alias(FILE),
    )
    assembly = Assembly(tuple(Sequence(name, end, circular=circular) for name, end in LENGTHS.items()), Origin("bases"))
    parts = shown or [(at, 0, end) for at, end in enumerate(LENGTHS.values())]
    frame = pl.DataFrame(parts, {SEQ: pl.Int32, "start": pl.Float64, "end": pl.Float64}, orient="row")
    frame = frame.with_row_index("sector")
    ledger = Ledger(Log(), [lambda line: Place("rows", line)])
    return parse_step(step).apply(
        rows, DataContext(assembly, frame, 50, [], ledger, Files(ledger.log), Node(None, Place("spec")))
    ), ledger


def random_intervals(count, longest=120, seed=1):
    random = np.random.default_rng(seed)
    found = []
    for chrom in random.choice(list(LENGTHS), count).tolist():
        start = int(random.integers(LENGTHS[chrom] - 1))
        end = min(start + int(random.integers(1, longest)), LENGTHS[chrom])
        found.append((chrom, start, end, int(random.integers(-50, 50)) / 10))
    return sorted(found)


def written(records):
    return "".join("\t".join(map(str, record)) + "\n" for record in records)
