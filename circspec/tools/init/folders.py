"""Lists the files of a folder that may be data."""

import os
from pathlib import Path

from circspec.diagnostics import Log, Place, error, listing
from circspec.spec.option_types import natural_order

MAX_FILES = 500  # in one folder that is given
_DEEPEST = 3
# Pictures, reports, programs, indexes, raw reads, and the sequences of single genes and proteins.
_NOT_DATA = (
    *("png", "jpg", "jpeg", "gif", "tif", "tiff", "svg", "pdf", "eps"),
    *("html", "htm", "md", "doc", "docx", "ppt", "pptx"),
    *("log", "err", "json", "yaml", "yml", "toml", "conf", "ini", "version", "md5", "py", "r", "rmd", "sh", "ipynb"),
    *("bai", "csi", "tbi", "gzi", "crai", "idx", "dict", "zip", "tar", "rds", "rdata", "sqn"),
    *("fastq", "fq", "faa", "ffn", "frn", "pep", "cds"),
)


def files_in(folder: Path, log: Log) -> list[Path]:
    """Returns the folder's own files. If it has none that may be data, it returns those of the folders in it."""
    level, passed_over = [folder], []
    for _ in range(_DEEPEST):
        entries = _entries(level, folder)
        level = [path for path in entries if path.is_dir()]
        files = [path for path in entries if path.is_file()]
        found = [path for path in files if _may_be_data(path)]
        passed_over += [path for path in files if not _may_be_data(path)]
        if found:
            if names := [*(f"{path.name}/" for path in level), *(path.name for path in passed_over)]:
                hint = "to use one of them, name it on the command line"
                log.note("not_read", f"these are not read: {listing(names, 20)}", Place(str(folder)), hint)
            return found
    raise error("no_data", "this folder has no data files", Place(str(folder)), "`circspec formats` lists the formats")


def _entries(folders: list[Path], given: Path) -> list[Path]:
    found: list[Path] = []
    for folder in folders:
        with os.scandir(folder) as entries:
            for entry in (entry for entry in entries if not entry.name.startswith(".")):
                found.append(folder / entry.name)
                if len(found) > MAX_FILES:
                    message = f"this folder has more than {MAX_FILES} files"
                    raise error(
                        "limit", message, Place(str(given)), "name the files of one figure, or a smaller folder"
                    )
    return sorted(found, key=lambda path: natural_order(path.as_posix()))


def _may_be_data(path: Path) -> bool:
    name = path.name.lower().removesuffix(".gz")
    return name.rpartition(".")[2] not in _NOT_DATA and not name.startswith(("readme", "license", "~$"))
