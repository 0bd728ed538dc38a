"""The time and memory of whole processes."""

import compileall
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

CIRCSPEC = str(Path(sys.executable).with_name("circspec"))


class Timing(NamedTuple):
    seconds: float
    megabytes: float


def compile_package() -> None:
    """So that no run is timed while it writes bytecode, or without any."""
    compileall.compile_dir(Path(__file__).resolve().parents[1] / "circspec", quiet=1)


def once(command, folder: Path | None = None) -> Timing:
    # Through a small process, since a child's peak memory starts from its parent's.
    probe = "import os, subprocess, sys, time; t = time.perf_counter(); "
    probe += "p = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL); "
    probe += "_, status, usage = os.wait4(p.pid, 0); print(status, time.perf_counter() - t, usage.ru_maxrss)"
    printed = subprocess.run([sys.executable, "-c", probe, *command], cwd=folder, capture_output=True, check=True)
    status, seconds, memory = map(float, printed.stdout.split())
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Timing(seconds, memory / (1e6 if sys.platform == "darwin" else 1e3))


def best_of(runs: int, commands: dict) -> dict[str, Timing]:
    """The quickest run of each command, given with its folder. They take turns, so that a slow spell hits all."""
    rounds = [{name: once(*command) for name, command in commands.items()} for _ in range(runs)]
    return {name: min(each[name] for each in rounds) for name in commands}
