"""Settings for a process that is ours alone. The Python API leaves its host's as they are."""

import atexit
import gc
import os
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's mallopt parameters


def tune_process() -> None:
    # Imports make many objects and no garbage, and searching them for it is a tenth of a small build.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Nothing here multiplies matrices, and NumPy's idle threads would spin on the cores that Polars needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        _reuse_freed_arrays()


def _reuse_freed_arrays() -> None:
    """glibc hands each large array back to the kernel, which must then clear new pages for the next."""
    import ctypes

    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_MMAP_THRESHOLD, 32 << 20)
        mallopt(_TRIM_THRESHOLD, 128 << 20)
