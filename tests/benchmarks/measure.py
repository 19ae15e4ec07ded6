"""Timing and reporting."""

import time
import tracemalloc


def timed(work, repeats=3):
    """The best time, and the result."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def peak_megabytes(work):
    """Of Python and NumPy allocations."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compare(what, ours, peers, target):
    """`peers` gives each peer's time; the ratio is to the fastest."""
    ratio = min(peers.values()) / ours
    others = ", ".join(f"{name} {seconds:.3g} s" for name, seconds in peers.items())
    print(
        f"{what}: {ours:.3g} s; {others}; {ratio:.1f} times faster (target {target}: "
        f"{'met' if ratio >= target else 'MISSED'})",
        flush=True,
    )


def growth(what, make_work, size):
    """Time and memory at the usual size and at ten times it."""
    runs = [(timed(work, 2)[0], peak_megabytes(work)) for work in map(make_work, (size, 10 * size))]
    (seconds, memory), (more_seconds, more_memory) = runs
    print(
        f"{what}, 10 times the size: time {seconds:.3g} to {more_seconds:.3g} s (x{more_seconds / seconds:.1f}), "
        f"memory x{more_memory / memory:.1f} ({memory:.0f} MB)",
        flush=True,
    )
