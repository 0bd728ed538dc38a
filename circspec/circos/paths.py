"""Finding data files where Circos would, and naming them from the spec's folder."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from circspec.circos.syntax import first_file

_ABOVE = (".", "..", "../..", "../../..")
_BESIDE = (".", "etc", "data")


@dataclass(frozen=True)
class Finder:
    home: Path  # the configuration's folder
    data_path: list[str]
    used: list[Path] = field(default_factory=list)

    def find(self, name: str) -> Path | None:
        bases = [Path(), *(self.home / above for above in _ABOVE), *map(Path, _ABOVE[1:])]
        folders = [base / stated for stated in self.data_path for base in (Path(), self.home)]
        folders += [base / beside for base in bases for beside in _BESIDE]
        found = first_file([folder / name for folder in folders])
        if found:
            # The file keeps its own name even if it is a link, as its ending tells its compression.
            found = found.parent.resolve() / found.name
            self.used.append(found)
        return found

    @property
    def hint(self) -> str:
        return (
            f"it is sought in and above the current folder and {self.home.resolve()}; run the import where Circos ran"
        )


def named_from(folder: Path, path: Path) -> str:
    """Relative, unless the two share no more than the root."""
    try:
        shared = Path(os.path.commonpath([folder.resolve(), path]))
    except ValueError:  # on two drives
        return path.as_posix()
    return Path(path if shared == shared.parent else os.path.relpath(path, folder.resolve())).as_posix()
