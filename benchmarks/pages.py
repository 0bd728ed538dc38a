"""Times level labels and panels, in one process: `python -m benchmarks.pages`. The data is made up."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

import circspec

LABELS = 200
PANELS = 100


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def labels(clusters: int) -> float:
    rng = np.random.default_rng(1)
    starts = (rng.choice(rng.uniform(5000, 45000, clusters), LABELS) + rng.normal(0, 900, LABELS)).round()
    names = [f"putative protein {at}" for at in range(LABELS)]
    spec = {
        "ideograms": {"sectors": [{"name": "p", "length": 50000, "circular": True}]},
        "tracks": [{"type": "text", "side": "outside", "facing": "horizontal", "data": "genes"}],
    }
    genes = pl.DataFrame({"chrom": "p", "start": starts, "end": starts + 100, "name": names})
    return best_seconds(lambda: circspec.build(spec, data={"genes": genes}).svg)


def panels() -> tuple[float, float]:
    """Returns the seconds for one page of panels, and for a build of each."""
    rng = np.random.default_rng(1)
    chroms, starts = np.repeat([f"chr{at}" for at in range(1, 21)], 50), np.tile(np.arange(50) * 10**6, 20)
    rows = pl.DataFrame({"chrom": chroms, "start": starts, "end": starts + 10**6})
    tables = {f"s{at}": rows.with_columns(value=rng.normal(size=rows.height)) for at in range(PANELS)}
    shared: dict[str, Any] = {"figure": {"size": "60mm"}, "ideograms": {"genome": "hg38"}}

    def tracks(name: str) -> dict[str, Any]:
        return {"tracks": [{"type": "scatter", "data": name, "color": "RdBu_r"}]}

    page = shared | {"panels": [tracks(name) for name in tables]}
    together = best_seconds(lambda: circspec.build(page, data=tables).svg)
    apart = best_seconds(lambda: [circspec.build(shared | tracks(name), data=tables).svg for name in tables])
    return together, apart


def main() -> None:
    for clusters in (LABELS, 4, 1):
        print(f"{LABELS} level labels at {clusters} places: {labels(clusters):.2f} s")
    together, apart = panels()
    print(f"{PANELS} panels: {together:.2f} s; {PANELS} builds: {apart:.2f} s")


if __name__ == "__main__":
    main()
