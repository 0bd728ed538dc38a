"""Finds data files in the folders where Circos looks for them."""

import os
from pathlib import Path

from msgspec import Struct, field

from circspec.diagnostics import Place
from circspec.tools.circos.remarks import Remarks

_ABOVE = (".", "..", "../..", "../../..")
_BESIDE = (".", "etc", "data")


def first_file(candidates: list[Path]) -> Path | None:
    return next(filter(os.path.isfile, candidates), None)


def moved_file(name: str, home: Path, place: Place, remarks: Remarks) -> Path | None:
    """Finds a file whose absolute path is from another machine.

    It returns the file near `home` whose path has the longest ending in common with `name`.
    """
    parts = Path(name).parts[1:] if Path(name).is_absolute() else ()
    tails = (Path(*parts[at:]) for at in range(max(len(parts) - 4, 0), len(parts)))
    if found := first_file([folder / tail for tail in tails for folder in (home, home / "..")]):
        remarks.warn(
            f"{name} does not exist, so {os.path.normpath(found)} is read instead",
            place,
            "check that it is the same file",
        )
    return found


class FileFinder(Struct, frozen=True):
    """Finds the files that a configuration names, and records those that it found."""

    home: Path  # the configuration's folder
    data_path: list[str]
    remarks: Remarks
    used: list[Path] = field(default_factory=list)

    def find(self, name: str, place: Place | None = None) -> Path | None:
        """Returns the file or None. If `place` is given, it also accepts a file that has moved, with a warning."""
        bases = [Path(), *(self.home / above for above in _ABOVE), *map(Path, _ABOVE[1:])]
        folders = [base / folder for folder in self.data_path for base in (Path(), self.home)]
        folders += [base / beside for base in bases for beside in _BESIDE]
        found = first_file([folder / name for folder in folders])
        if place and not found:
            found = moved_file(name, self.home, place, self.remarks)
        if found:
            # The file keeps its own name even if it is a link, because its extension tells its compression.
            found = found.parent.resolve() / found.name
            self.used.append(found)
        return found

    @property
    def hint(self) -> str:
        return (
            f"the import looks in and above the current folder and {self.home.resolve()}; "
            "run it in the folder where Circos ran"
        )
