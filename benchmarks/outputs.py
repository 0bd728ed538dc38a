"""Times PDF and PNG beside SVG, and beside the same outputs of Circos, pyCirclize and circlize.

python -m benchmarks.outputs [--peer-python PYTHON]
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.figure import write_figure
from benchmarks.run import BUILD, PEERS, installed_peers
from benchmarks.timing import CIRCSPEC, best_of, compile_package, once

# For each number of rows, the most that a PDF and a PNG may take, in times the SVG's time.
TARGETS = {10_000: (2.5, 4), 100_000: (2.5, 4), 1_000_000: (2.5, 6)}
PEER_ROWS = 10_000
CIRCOS_PNG = ["circos", "-silent", "-nosvg", "-conf", "with_circos.conf"]


def own_outputs(folder: Path) -> None:
    for rows, targets in TARGETS.items():
        write_figure(folder, rows)
        found = best_of(5, {kind: ([*BUILD, "-o", f"plot.{kind}"], folder) for kind in ("svg", "pdf", "png")})
        for (kind, timing), target in zip(found.items(), (None, *targets), strict=True):
            ratio = f", {timing.seconds / found['svg'].seconds:.1f} times SVG (at most {target})" if target else ""
            size = (folder / f"plot.{kind}").stat().st_size / 1e6
            print(f"{rows:>9,} {kind} {timing.seconds:5.2f} s, {timing.megabytes:4.0f} MB, file {size:.1f} MB{ratio}")


def peer_outputs(folder: Path, peers: dict[str, list[str]]) -> None:
    write_figure(folder, PEER_ROWS)
    shutil.copy(PEERS / "with_circos.conf", folder)
    for name, command in peers.items():
        commands = {"png": CIRCOS_PNG} if name == "Circos" else {kind: [*command, kind] for kind in ("pdf", "png")}
        for kind, own in commands.items():
            print(f"{PEER_ROWS:>9,} {kind} in {name}: {once(own, folder).seconds:.1f} s")


def many_links(folder: Path) -> None:
    """5,000 links alone, at Circos's 3,000 px."""
    write_figure(folder, 100_000)
    before, _, rest = (PEERS / "with_circos.conf").read_text().partition("<plots>")
    links = rest.partition("</plots>")[2].replace("radius = 0.5r", "radius = 0.95r")
    (folder / "with_circos.conf").write_text(before + links)
    once([CIRCSPEC, "import", "with_circos.conf", "-o", "links.yaml"], folder)
    build = [CIRCSPEC, "build", "links.yaml", "-o", "links.png", "--dpi", "96"]
    circos, own = best_of(3, {"Circos": (CIRCOS_PNG, folder), "build": (build, folder)}).values()
    ratio = circos.seconds / own.seconds
    print(f"5,000 links as PNG: {own.seconds:.2f} s, Circos {circos.seconds:.2f} s, {ratio:.1f} times (at least 2)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", default=sys.executable)
    peers = installed_peers(parser.parse_args().peer_python)
    compile_package()
    with tempfile.TemporaryDirectory() as folder:
        own_outputs(Path(folder))
        peer_outputs(Path(folder), peers)
        if "Circos" in peers:
            many_links(Path(folder))


if __name__ == "__main__":
    main()
