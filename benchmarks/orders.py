"""Times clustering and untangling, and compares untangling with Circos's `orderchr`: `python -m benchmarks.orders`.

The data is made up. `orderchr` is in Debian's circos-tools.
"""

import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import circspec
from benchmarks.pages import best_seconds
from circspec.data.sectors.crossings import weighted_crossings

ORDERCHR = Path("/usr/share/circos/tools/orderchr")


def clustering(rows: int, missing: float) -> float:
    rng = np.random.default_rng(1)
    values = np.where(rng.random((rows, 20)) < missing, np.nan, rng.normal(size=(rows, 20)))
    table = pl.DataFrame(values).insert_column(0, pl.Series("gene", [f"g{at}" for at in range(rows)]))
    spec = {"ideograms": {"table": table, "cluster": {"k": 4}}, "tracks": [{"type": "heatmap"}, {"type": "tree"}]}
    return best_seconds(lambda: circspec.build(spec).svg, 1)


def scaffolds(count: int) -> tuple[dict[str, Any], pl.DataFrame]:
    """Scaffolds in no order, with ten alignments each, of which one in twenty is misplaced."""
    rng = np.random.default_rng(1)
    scaffold, part = np.repeat(rng.permutation(count), 10), np.tile(np.arange(10), count)
    along = np.where(scaffold % 3, part, 9 - part)
    place = np.where(rng.random(len(part)) < 0.05, rng.integers(0, 10 * count, len(part)), scaffold * 10 + along)
    chrom, start = np.divmod(place, count)
    links = pl.DataFrame({"chrom": chrom, "start": start * 100, "chrom2": scaffold, "start2": part * 100}).with_columns(
        chrom=pl.format("r{}", "chrom"),
        chrom2=pl.format("s{}", "chrom2"),
        end=pl.col("start") + 100,
        end2=pl.col("start2") + 100,
    )
    sizes = {"R": [(f"r{at}", count * 100) for at in range(10)], "S": [(f"s{at}", 1000) for at in scaffold[::10]]}
    groups = [
        {"name": name, "sectors": [{"name": own, "length": size} for own, size in listed]}
        for name, listed in sizes.items()
    ]
    return {"groups": groups}, links


def network(count: int) -> tuple[dict[str, Any], pl.DataFrame]:
    """Sectors in no order, with links mostly to their neighbours in a hidden order."""
    rng = np.random.default_rng(1)
    hidden, first = rng.permutation(count), rng.integers(0, count, 8 * count)
    second = (first + rng.geometric(0.35, len(first))) % count
    ends = {"chrom": [f"c{at}" for at in hidden[first]], "chrom2": [f"c{at}" for at in hidden[second]]}
    links = pl.DataFrame(ends | {name: rng.integers(0, 990, len(first)) for name in ("start", "start2")})
    sectors = [{"name": f"c{at}", "length": 1000} for at in range(count)]
    return {"sectors": sectors}, links.with_columns(end=pl.col("start") + 10, end2=pl.col("start2") + 10)


def crossings(links: pl.DataFrame, sectors: list[dict[str, Any]]) -> float:
    first, second = (
        np.array(
            [
                own["start_angle"] + (own["end_angle"] - own["start_angle"]) * middle / own["end"]
                for own, middle in zip(
                    map({each["name"]: each for each in sectors}.get, links[f"chrom{end}"]),
                    (links[f"start{end}"] + links[f"end{end}"]) / 2,
                    strict=True,
                )
            ]
        )
        for end in ("", "2")
    )
    return weighted_crossings(first, second, (links["end"] - links["start"]).to_numpy().astype(float))


def orderchr(links: pl.DataFrame, sectors: list[dict[str, Any]], fixed: list[str]) -> tuple[list[str], float]:
    with tempfile.TemporaryDirectory() as folder:
        columns = links.select("chrom", "start", "end", "chrom2", "start2", "end2")
        columns.write_csv(Path(folder, "links.txt"), separator=" ", include_header=False)
        karyotype = (f"chr - {each['name']} {each['name']} 0 {each['end']:.0f} grey\n" for each in sectors)
        Path(folder, "karyotype.txt").write_text("".join(karyotype))
        order = ",".join(each["name"] for each in sectors)
        command = [
            "perl",
            ORDERCHR / "bin/orderchr",
            "-conf",
            ORDERCHR / "etc/orderchr.conf",
            "-links",
            "links.txt",
            "-karyotype",
            "karyotype.txt",
            "-init_order",
            order,
        ]
        start = time.perf_counter()
        said = subprocess.run(
            [*command, *(["-static_rx", "^r"] if fixed else [])], cwd=folder, capture_output=True, text=True, check=True
        ).stdout
    return re.findall(r"chromosomes_order = (.*)", said)[-1].split(","), time.perf_counter() - start


def untangling(name: str, ideograms: dict[str, Any], links: pl.DataFrame, with_peer: bool) -> None:
    def layout(**keys: Any) -> list[dict[str, Any]]:
        return circspec.build({"ideograms": ideograms | keys, "links": [{"data": links}]}).layout["sectors"]

    given = layout()
    before, seconds = crossings(links, given), best_seconds(lambda: layout(untangle=True)) - best_seconds(layout)
    line = f"{name}: {crossings(links, layout(untangle=True)) / before:.1%} of the crossings, in {seconds:.2f} s"
    if with_peer and ORDERCHR.exists():
        order, seconds = orderchr(links, given, [each["name"] for each in given if each["group"] == "R"])
        line += f"; orderchr {crossings(links, layout(show=order)) / before:.1%}, in {seconds:.0f} s"
    print(line, flush=True)


def main() -> None:
    for rows, missing in ((800, 0), (5000, 0), (5000, 0.1), (10_000, 0)):
        print(f"clustering {rows:,} rows of 20, {missing:.0%} missing: {clustering(rows, missing):.1f} s", flush=True)
    untangling("30 scaffolds", *scaffolds(30), with_peer=True)
    untangling("1,000 scaffolds", *scaffolds(1000), with_peer=False)
    untangling("a network of 25", *network(25), with_peer=True)
    untangling("a network of 1,000", *network(1000), with_peer=False)


if __name__ == "__main__":
    main()
