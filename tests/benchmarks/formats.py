"""Time each format's reader on random orders, at two sizes, and the refusal of oversized files.

Time and memory should grow as the file does.

    python tests/benchmarks/formats.py
"""

import gzip
import io
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from reading import peak_megabytes

from rankagg_core import InputError, read

ITEMS = 20
SIZES = (250_000, 1_000_000)
"""In entries: rankings × items."""


def each(line):
    """A format with a line for each order."""
    return lambda orders: "".join(f"{line(order)}\n" for order in orders).encode()


def blt(orders):
    names = "".join(f'"item {item}"\n' for item in range(ITEMS + 1))
    ballots = each(lambda order: f"1 {' '.join(order)} 0")(orders)
    return f"{ITEMS} 1\n".encode() + ballots + f"0\n{names}".encode()


def trec(orders):
    return "".join(
        f"q1 Q0 d{item} {rank} {1 / rank:.6f} run{run}\n"
        for run, order in enumerate(orders)
        for rank, item in enumerate(order, 1)
    ).encode()


def markdown(orders):
    header = f"| voter | {' | '.join(f'item {i}' for i in range(ITEMS))} |\n"
    rows = (f"| v{voter} | {' | '.join(order)} |\n" for voter, order in enumerate(orders))
    return "".join([header, "|-" * (ITEMS + 1) + "|\n", *rows]).encode()


def parquet(orders):
    columns = {
        "voter": [f"v{voter}" for voter in range(len(orders)) for _ in range(ITEMS)],
        "item": [f"i{item}" for order in orders for item in order],
        "rank": list(range(1, ITEMS + 1)) * len(orders),
    }
    pq.write_table(pa.table(columns), stream := io.BytesIO())
    return stream.getvalue()


FORMATS = {
    "v.abif": each(lambda order: f"1:{'>'.join(order)}"),
    "v.blt": blt,
    "v.cvotes": each(lambda order: f"{' > '.join(order)} * 1"),
    "v.gmt": each(lambda order: "\t".join(["list", "na", *order])),
    "buckets.txt": each(lambda order: f"[{', '.join(f'{{{item}}}' for item in order)}]"),
    "v.trec": trec,
    "v.trec.gz": lambda orders: gzip.compress(trec(orders), 1),
    "v.md": markdown,
    "v.parquet": parquet,
}


def oversized():
    with gzip.GzipFile(fileobj=(packed := io.BytesIO()), mode="w", compresslevel=1) as stream:
        stream.writelines([b"a > b\n" * 2**22] * 44)
    yield "large.gz", packed.getvalue()
    yield "joined.gz", gzip.compress(b"a > b\n" * 2**22) * 400
    zeros = pa.table({"a": np.zeros(2**23, np.int8)})
    with pq.ParquetWriter(stream := io.BytesIO(), zeros.schema) as writer:
        for _ in range(13):
            writer.write_table(zeros)
    yield "large.parquet", stream.getvalue()


def measure(path):
    """Processor seconds, added memory and the outcome, in a process that has read nothing else."""
    memory, started = peak_megabytes(), time.process_time()
    try:
        profile = read(path)
        outcome = f"{profile.counts.sum() * len(profile.items):,.0f} entries"
    except InputError as error:
        outcome = str(error).replace(str(path), "refused")[:60]
    return time.process_time() - started, peak_megabytes() - memory, outcome


def files():
    rng = np.random.default_rng(0)
    for size in SIZES:
        orders = (rng.random((size // ITEMS, ITEMS)).argsort() + 1).astype(str).tolist()
        yield from ((name, content(orders)) for name, content in FORMATS.items())
    yield from oversized()


def main():
    print("file          processor     MB")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool,
    ):
        for name, content in files():
            (path := Path(folder) / name).write_bytes(content)
            seconds, memory, outcome = pool.submit(measure, path).result()
            print(f"{name:13} {seconds:9.2f} {memory:6.0f}  {outcome}", flush=True)


if __name__ == "__main__":
    main()
