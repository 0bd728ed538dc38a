"""Times the large example that comes with Circos: drawn by Circos, and imported and then built by circspec.

    python -m benchmarks.circos_example [--example FOLDER] [--runs N]

Both programs write only SVG, and then only a PNG of 3,000 px.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from benchmarks.timing import CIRCSPEC, best_of, compile_package, once

DEBIAN_EXAMPLE = Path("/usr/share/doc/circos/examples")
CONFIGURATION = "etc/circos.conf"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--example", type=Path, default=DEBIAN_EXAMPLE)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    if not (shutil.which("circos") and (arguments.example / CONFIGURATION).is_file()):
        print("Circos or its example is not installed, so that comparison is left out")
        return
    compile_package()
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(arguments.example, Path(scratch) / "example")
        found = {"import": once([CIRCSPEC, "import", CONFIGURATION, "-o", "plot.yaml", "--strict"], folder)}
        commands = {
            "Circos": ["circos", "-silent", "-nopng", "-conf", CONFIGURATION],
            "build": [CIRCSPEC, "build", "plot.yaml"],
            "Circos, PNG": ["circos", "-silent", "-nosvg", "-conf", CONFIGURATION],
            "build, PNG": [CIRCSPEC, "build", "plot.yaml", "-o", "plot.png", "--dpi", "96"],
        }
        found |= best_of(arguments.runs, {name: (command, folder) for name, command in commands.items()})
    for name, timing in found.items():
        print(f"{name:<11} {timing.seconds:6.2f} s, {timing.megabytes:5.0f} MB")
    print(f"Circos over build: {found['Circos'].seconds / found['build'].seconds:.1f} (at least 10)")
    print(f"As PNG: {found['Circos, PNG'].seconds / found['build, PNG'].seconds:.1f} (at least 6)")


if __name__ == "__main__":
    main()
