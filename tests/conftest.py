import os

# Two test processes, each with threads for small matrices, would only slow each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
