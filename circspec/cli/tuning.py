"""Process-wide settings for the command line. The Python API does not change these in the program that calls it."""

import atexit
import gc
import os
import sys


def tune_process() -> None:
    # Imports make many objects and no garbage, and searching them for it is a tenth of a small build.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Only clustering multiplies matrices, and NumPy's idle threads would spin on the cores that Polars needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A thread that comes back from Polars would wait 5 ms for one that runs Python, and it comes back often.
    sys.setswitchinterval(0.0002)
