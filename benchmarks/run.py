"""Times whole processes that draw one figure, beside Circos, pyCirclize and circlize, and beside only reading it.

    python -m benchmarks.run [--peer-python PYTHON] [--peers-up-to ROWS] [--plot FILE.svg]

A peer that is not installed is left out. pyCirclize is sought in --peer-python.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.figure import write_figure
from benchmarks.plot import plot
from benchmarks.timing import CIRCSPEC, Timing, best_of, compile_package

PEERS = Path(__file__).resolve().parent / "peers"
SIZES = (1_000, 10_000, 100_000, 1_000_000, 10_000_000)
VARIANTS = ("rules", "options", "spaces", "gzip")
BUILD = [CIRCSPEC, "build", "plot.yaml"]


def installed_peers(python: str) -> dict[str, list[str]]:
    candidates = {
        "Circos": (["circos", "-v"], ["circos", "-silent", "-nopng", "-conf", "with_circos.conf"]),
        "pyCirclize": ([python, "-c", "import pycirclize"], [python, str(PEERS / "with_pycirclize.py")]),
        "circlize": (["Rscript", "-e", "library(circlize)"], ["Rscript", str(PEERS / "with_circlize.R")]),
    }
    return {
        name: command
        for name, (probe, command) in candidates.items()
        if shutil.which(probe[0]) and subprocess.run(probe, capture_output=True).returncode == 0
    }


def measure(folder: Path, rows: int, peers: dict[str, list[str]]) -> dict[str, Timing]:
    variants = ("plain", *["exact"] * (rows <= 1_000_000), *VARIANTS * (rows == 1_000_000))
    for variant in variants:
        write_figure(folder / variant, rows, variant)
    shutil.copy(PEERS / "with_circos.conf", folder / "plain")
    ours = {variant: (BUILD, folder / variant) for variant in variants}
    found = best_of(5, ours | {"baseline": ([sys.executable, str(PEERS / "baseline.py")], folder / "plain")})
    found |= best_of(3 if rows <= 1000 else 1, {name: (command, folder / "plain") for name, command in peers.items()})
    for name, timing in found.items():
        size = f", {(folder / name / 'plot.svg').stat().st_size / 1e6:.1f} MB of SVG" if name in variants else ""
        print(f"{rows:>10,} {name:<10} {timing.seconds:6.2f} s, {timing.megabytes:5.0f} MB{size}", flush=True)
    return found


def ratios(results: dict[int, dict[str, Timing]], peers: list[str]) -> list[tuple[str, float, str]]:
    def seconds(rows: int, name: str) -> float:
        return results[rows][name].seconds

    million = seconds(1_000_000, "plain")
    return [
        *(
            (
                f"Fastest peer over exact, {rows:,} rows",
                min(seconds(rows, name) for name in peers) / seconds(rows, "exact"),
                f"at least {target}",
            )
            for rows, target in ((1_000, 2.5), (10_000, 8), (100_000, 50))
            if peers and peers[0] in results[rows]
        ),
        ("Default over baseline, 1,000,000 rows", million / seconds(1_000_000, "baseline"), "at most 2.5"),
        (
            "Exact over baseline, 1,000,000 rows",
            seconds(1_000_000, "exact") / seconds(1_000_000, "baseline"),
            "at most 3.5",
        ),
        ("10,000,000 rows over 1,000,000", seconds(10_000_000, "plain") / million, "at most 10"),
        *((f"With {name} over plain", seconds(1_000_000, name) / million, "at most 2") for name in VARIANTS),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", default=sys.executable)
    parser.add_argument("--peers-up-to", type=int, default=100_000)
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    compile_package()
    peers = installed_peers(arguments.peer_python)
    with tempfile.TemporaryDirectory() as folder:
        results = {rows: measure(Path(folder), rows, peers if rows <= arguments.peers_up_to else {}) for rows in SIZES}
    for what, ratio, target in ratios(results, list(peers)):
        print(f"{what}: {ratio:.2f} ({target})")
    if arguments.plot:
        arguments.plot.write_text(plot(results), encoding="utf-8")


if __name__ == "__main__":
    main()
