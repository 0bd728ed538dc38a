"""Checks that circspec's dependencies resolve from wheels alone, for every supported platform and Python."""

import os
import subprocess
import sys
from itertools import product
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"
PLATFORMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
)
PYTHONS = ("3.11", "3.12", "3.13", "3.14")


def fault(platform, python):
    """Returns why the dependencies do not resolve, or None."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", str(PROJECT), "--only-binary", ":all:"]
    command += ["--python-platform", platform, "--python-version", python]
    # The system's certificates are needed where the package index is behind a proxy.
    result = subprocess.run(command, capture_output=True, text=True, env={"UV_SYSTEM_CERTS": "1", **os.environ})
    return result.stderr if result.returncode else None


def main():
    failures = 0
    for platform, python in product(PLATFORMS, PYTHONS):
        found = fault(platform, python)
        print(f"{platform}, Python {python}: {found or 'resolves'}", flush=True)
        failures += found is not None
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
