"""The benchmark's figure: hg38 with ticks and N made-up rows, as files and as each program's description of it."""

import gzip
import shutil
from pathlib import Path

import numpy as np
import polars as pl

from circspec.genome.builtin import find_genome

SHARES = {"scatter": 0.5, "histogram": 0.15, "heatmap": 0.15, "line": 0.15, "links": 0.05}
RINGS = {"scatter": (0.82, 0.95), "histogram": (0.69, 0.80), "heatmap": (0.63, 0.67), "line": (0.50, 0.61)}
RULES = """[{when: value > 0.9, set: {color: crimson}}, {when: value < 0.1, set: {color: navy}},
    {when: 'chrom == "chr2"', set: {opacity: 0.5}}, {when: value > 0.99, set: {z: 5}},
    {when: start > 200Mb and value > 0.5, set: {color: orange}}]"""
HG38 = [each for each in find_genome("hg38").sequences if each.primary]
_ENDS = np.cumsum([each.end for each in HG38])


def _placed(offsets, size):
    index = np.searchsorted(_ENDS, offsets, side="right")
    lengths = np.diff(_ENDS, prepend=0)[index]
    start = offsets - (_ENDS[index] - lengths)
    return [pl.Series([each.name for each in HG38]).gather(index), start, np.minimum(start + size, lengths)]


def _table(kind, count, rng):
    if kind == "links":
        return [column for _ in range(2) for column in _placed(rng.integers(_ENDS[-1], size=count), 1000)]
    size = 1 if kind == "scatter" else _ENDS[-1] // count
    offsets = np.sort(rng.integers(_ENDS[-1], size=count)) if kind == "scatter" else np.arange(count) * size
    return [*_placed(offsets, size), rng.random(count).round(4)]


def write_figure(folder: Path, rows: int, variant: str = "plain") -> None:
    """Variants: plain, exact (no simplifying), rules, options, spaces, gzip."""
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(rows)
    ending = ".txt.gz" if variant == "gzip" else ".txt"
    for kind, share in SHARES.items():
        columns = _table(kind, int(rows * share), rng)
        if variant == "options":
            options = pl.Series(["color=(200,30,30),z=1", "color=blue", "color=vdgreen_a2,z=2", "color=(0,0,0)"])
            columns.append(options.gather(rng.integers(4, size=len(columns[0]))))
        table, path = pl.DataFrame({str(at): column for at, column in enumerate(columns)}), folder / f"{kind}.txt"
        table.write_csv(path, include_header=False, separator=" " if variant == "spaces" else "\t", quote_style="never")
        if variant == "gzip":
            with path.open("rb") as plain, gzip.open(folder / f"{kind}{ending}", "wb", compresslevel=6) as packed:
                shutil.copyfileobj(plain, packed)
    keys = ", simplify: false" if variant == "exact" else ""
    tracks = [
        f"  - {{type: {kind}, data: {kind}{ending}, r0: {r0}, r1: {r1}{keys}"
        + (f", rules: {RULES}" if variant == "rules" and kind == "scatter" else "")
        + "}"
        for kind, (r0, r1) in RINGS.items()
    ]
    spec = ["ideograms: {genome: hg38}", "tracks:", *tracks, f"links: [{{data: links{ending}, radius: 0.48{keys}}}]"]
    (folder / "plot.yaml").write_text("\n".join(spec) + "\n")
    (folder / "karyotype.txt").write_text(
        "".join(f"chr - {each.name} {each.name[3:]} 0 {each.end} grey\n" for each in HG38)
        + "".join(f"band {c.name} {b.name} {b.name} {b.start} {b.end} {b.stain}\n" for c in HG38 for b in c.bands)
    )
