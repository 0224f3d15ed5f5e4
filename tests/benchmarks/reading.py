"""Time the reading of long CSV files, and the building of a profile from a large array.

The target is a million rows in 5 s, with time and memory linear in the size. The data is random.

    python tests/benchmarks/reading.py
"""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from rankagg_core import Profile, read

ITEMS, CLASSES = 20, 10
SIZES = (250_000, 500_000, 1_000_000, 2_000_000)
TARGET_ROWS, TARGET_SECONDS = 1_000_000, 5.0


def write_long_table(path, rows, column):
    """Ranks repeat a few texts. Scores are all different, which is the slowest case."""
    rng = np.random.default_rng(0)
    with path.open("w") as stream:
        stream.write(f"group,voter,item,{column}\n")
        for voter in range(rows // ITEMS):
            values = rng.permutation(ITEMS) + 1 if column == "rank" else rng.random(ITEMS)
            stream.writelines(
                f"class {voter % CLASSES},voter {voter},item {item},{value:.9g}\n"
                for item, value in enumerate(values.tolist())
            )


def peak_megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def measure(path):
    """Seconds, processor seconds and added memory, in a process that has read nothing else."""
    memory, wall, processor = peak_megabytes(), time.perf_counter(), time.process_time()
    profile = read(path)
    took = time.perf_counter() - wall, time.process_time() - processor
    return *took, peak_megabytes() - memory, profile.counts.sum() * len(profile.items)


def time_array():
    ranks = np.random.default_rng(0).random((TARGET_ROWS, ITEMS))
    classes = np.arange(TARGET_ROWS) % CLASSES
    started = time.process_time()
    Profile.from_ranks(ranks, classes=classes)
    return time.process_time() - started


def main():
    print("values      rows  seconds  processor     MB")
    met = True
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        path = Path(folder) / "long.csv"
        for column, rows in [*(("rank", size) for size in SIZES), ("score", TARGET_ROWS)]:
            write_long_table(path, rows, column)
            seconds, processor, memory, entries = pool.submit(measure, path).result()
            assert entries == rows
            print(f"{column:6} {rows:9,} {seconds:8.2f} {processor:10.2f} {memory:6.0f}")
            met &= rows != TARGET_ROWS or seconds <= TARGET_SECONDS
    print(f"from_ranks on {TARGET_ROWS:,} × {ITEMS}: {time_array():.2f} processor seconds")
    print(f"{TARGET_ROWS:,} rows in {TARGET_SECONDS:g} s: {'met' if met else 'missed'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
