"""Process-wide settings for the command line. The Python API does not change these in the program that calls it."""

import atexit
import gc
import os


def tune_process() -> None:
    # Imports make many objects and no garbage, and searching them for it is a tenth of a small build.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Nothing here multiplies matrices, and NumPy's idle threads would spin on the cores that Polars needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
