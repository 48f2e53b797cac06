"""How many threads NumPy's linear algebra may use."""

import os


def one_thread_for_arrays() -> None:
    """Call this before NumPy is imported. Our arrays are small, and on a busy machine more threads only wait for each other."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
