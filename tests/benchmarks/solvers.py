"""Measures the solvers against their targets, beside the baselines, and prints a Markdown table.

    pip install . --group benchmark
    RANKAGG_DATA=/folder/of/preflib/files python tests/benchmarks/solvers.py [WORD...]

Words choose the jobs whose names contain them. The exit status is 1 if a target is missed.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import baselines
import numpy as np

from rankagg_core import Profile, aggregate, read
from rankagg_plugins.generators.mallows import TwoLevelMallows

MTDNA = Path(__file__).parents[2] / "examples" / "mtdna.grimm"
BREAKFAST = [f"00035-0000000{i}.soc" for i in range(2, 8)]
OPTIMA = [
    ("kemeny", BREAKFAST, "file", 42.8095),
    ("kemeny", ["00006-00000001.toc"], "each", 30),
    ("kemeny", ["00001-00000002.soi"], "pooled", 13.8425),
    ("kemeny", ["00014-00000001.soc"], "each", 32),
    ("kemeny", ["00015-00000031.soc"], "each", 443),
    ("kemeny", ["00015-00000031.soc"], "pooled", 396.75),
    ("kemeny", ["00015-00000007.soc"], "pooled", 955.5),
    ("prs", BREAKFAST, "file", 61.9524),
    ("prs", ["00006-00000001.toc"], "each", 48),
    ("prs", ["00001-00000002.soi"], "pooled", 19.8457),
    ("prs", ["00015-00000031.soc"], "each", 624),
    ("prs", ["00015-00000007.soc"], "each", 1388),
]


class NoDataError(Exception):
    pass


def preflib(classes, *names):
    if not os.environ.get("RANKAGG_DATA"):
        raise NoDataError
    folder = Path(os.environ["RANKAGG_DATA"])
    folder = folder / "preflib" if (folder / "preflib").is_dir() else folder
    return read(*(folder / name for name in names), classes=classes)


def timed(function, *arguments, **options):
    started = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - started


def told(result, seconds):
    proof = "optimal" if result.status == "optimal" else f"bound {result.lower_bound:,.8g}"
    gap = f", gap {result.gap:.3%}" if result.gap else ""
    return f"{result.objective:,.8g}, {proof}{gap}, {seconds:.3g} s"


def proves(load, value, limit):
    result, seconds = timed(aggregate, load())
    return told(result, seconds), (result.lower_bound, result.objective) == (value, value) and (
        seconds <= limit
    )


def known_optima():
    cases = [(distance, preflib(how, *names), value) for distance, names, how, value in OPTIMA]
    cases += [("kemeny", read(MTDNA), 207), ("prs", read(MTDNA), 284)]
    runs = [timed(aggregate, p, distance=distance, pipeline="exact") for distance, p, _ in cases]
    proven = sum(
        result.status == "optimal" and abs(result.objective - value) < 1e-4
        for (result, _), (*_, value) in zip(runs, cases, strict=True)
    )
    slowest = max(seconds for _, seconds in runs)
    return f"{proven} of {len(cases)} proven, the slowest in {slowest:.2g} s", proven == len(cases)


def race(name, classes, pipeline, baseline, factor):
    """The same value as an exact baseline, `factor` times sooner."""
    profile = preflib(classes, name)
    result, ours = timed(aggregate, profile, pipeline=pipeline)
    value, theirs = baseline(profile)
    found = result.relaxation if pipeline == "prox" else result.lower_bound
    text = f"{found:,.7g} in {ours:.2g} s against {value:,.7g} in {theirs:.3g} s"
    text += f": {theirs / ours:,.0f}×"
    return text, abs(found - value) <= 1e-4 * value and theirs >= factor * ours


def against_bioconsert(name, factor):
    profile = preflib("pooled", name)
    result, ours = timed(aggregate, profile)
    value, theirs = baselines.bioconsert(profile)
    text = f"{told(result, ours)} against {value:,.8g} in {theirs:.3g} s: {theirs / ours:,.1f}×"
    return text, result.objective <= value + 1e-9 and theirs >= factor * ours


def within(result, seconds, limit):
    return result.lower_bound <= result.objective and seconds <= limit + max(1, limit / 10)


def beats_best_known(name, best_known, lp_value):
    result, seconds = timed(aggregate, preflib("each", name), time_limit=10)
    good = result.objective <= best_known and result.lower_bound >= lp_value
    return told(result, seconds), good and within(result, seconds, 10)


def closes_gap(name, distance, limit, gap):
    result, seconds = timed(aggregate, preflib("each", name), distance=distance, time_limit=limit)
    return told(result, seconds), result.gap <= gap and within(result, seconds, limit)


def mallows(items, limit, gap):
    model = TwoLevelMallows(items=items, classes=5, rankings=20, phi1=0.995, phi2=0.98)
    result, seconds = timed(aggregate, model.generate(np.random.default_rng(0)), time_limit=limit)
    unit = 1 if sys.platform == "darwin" else 1024
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
    good = result.gap <= gap and gigabytes <= 3 and within(result, seconds, limit)
    return f"{told(result, seconds)}, {gigabytes:.1f} GB", good


def many_rankings(spread):
    """Each class scores the items with noise of 1 around its own tastes, which vary by `spread`."""

    def solve(ranks):
        return aggregate(Profile.from_ranks(ranks, classes=np.arange(len(ranks)) % 10))

    rng = np.random.default_rng(0)
    tastes = spread * rng.normal(size=(10, 20))
    runs = [
        timed(solve, rng.normal(size=(rows, 20)) + tastes[np.arange(rows) % 10])
        for rows in (250_000, 500_000, 1_000_000)
    ]
    (_, quarter), (_, half), (result, seconds) = runs
    text = f"{told(result, seconds)}; half in {half:.2g} s, a quarter in {quarter:.2g} s"
    return text, result.stopped_by == "done" and seconds <= min(5, 4 * quarter)


def whole_process(limit, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
        command = [sys.executable, "-m", "rankagg_core"]
        run([*command, "generate", "two-level-mallows:items=10", "--output", "ten.txt"])
        seconds = statistics.median(timed(run, [*command, *arguments])[1] for _ in range(7))
    return f"{seconds:.2f} s", seconds <= limit


JOBS = [
    ("`auto` on mtDNA", "207, optimal, in 5 s", partial(proves, partial(read, MTDNA), 207, 5)),
    ("the known optima", "all proven by `exact`", known_optima),
    (
        "the pair LP, 00015-07 each",
        "`prox` 50× faster than HiGHS on the full model",
        partial(race, "00015-00000007.soc", "each", "prox", baselines.full_lp, 50),
    ),
    (
        "the optimum, 00015-31 each",
        "5× faster than HiGHS on the full integer model",
        partial(race, "00015-00000031.soc", "each", "exact", baselines.full_mip, 5),
    ),
    (
        "the optimum, 00015-31 pooled",
        "100× faster than corankco's exact solver",
        partial(race, "00015-00000031.soc", "pooled", "exact", baselines.corankco_exact, 100),
    ),
    (
        "00046 pooled",
        "no worse than BioConsert, and faster",
        partial(against_bioconsert, "00046-00000003.soc", 1),
    ),
    (
        "00041 pooled",
        "no worse than BioConsert, 30× faster",
        partial(against_bioconsert, "00041-00000001.soc", 30),
    ),
    *(
        (
            f"{name[:5]} each, 10 s",
            f"cost ≤ {best:,}, bound ≥ {lp:,}",
            partial(beats_best_known, name, best, lp),
        )
        for name, best, lp in [
            ("00051-00000007.soc", 2438, 2410.6),
            ("00046-00000003.soc", 6462, 6426.4),
            ("00050-00000001.soc", 10240, 10177.5),
        ]
    ),
    (
        "00046 each, footrule, 10 s",
        "gap ≤ 1.5%",
        partial(closes_gap, "00046-00000003.soc", "footrule", 10, 0.015),
    ),
    (
        "00011-12 each (1,210 items), 20 s",
        "gap ≤ 0.1%",
        partial(closes_gap, "00011-00000012.toc", "kemeny", 20, 0.001),
    ),
    ("Mallows, 2,000 items, 30 s", "gap ≤ 0.5%", partial(mallows, 2000, 30, 0.005)),
    ("Mallows, 5,000 items, 60 s", "gap ≤ 3%, 3 GB", partial(mallows, 5000, 60, 0.03)),
    *(
        (
            f"1,000,000 rankings of 20 items, {kind}",
            "`auto` ends in 5 s, linear time",
            partial(many_rankings, spread),
        )
        for kind, spread in [("uniform", 0), ("10 unrelated tastes", 1)]
    ),
    (
        "00014-01 each (5,000 classes)",
        "32, optimal, in 10 s",
        partial(proves, partial(preflib, "each", "00014-00000001.soc"), 32, 10),
    ),
    ("`rankagg --help`", "0.3 s", partial(whole_process, 0.3, "--help")),
    ("`rankagg solve` on 10 items", "1.5 s", partial(whole_process, 1.5, "solve", "ten.txt")),
]


def measure(job):
    """In a process of its own, with the compiled code loaded by a few small solves."""
    small = np.random.default_rng(0).random((6, 12))
    for distance in ("kemeny", "prs"):
        aggregate(Profile.from_ranks(small, classes=[0, 0, 1, 1, 2, 2]), distance=distance)
    try:
        text, met = job()
    except NoDataError:
        return "set RANKAGG_DATA to a folder of PrefLib files", "skipped"
    return text, "yes" if met else "**no**"


def main(words):
    print("| job | target | measured | met |\n|---|---|---|---|")
    missed = False
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for name, target, job in JOBS:
            if not words or any(word in name for word in words):
                text, verdict = pool.submit(measure, job).result()
                print(f"| {name} | {target} | {text} | {verdict} |", flush=True)
                missed |= verdict == "**no**"
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
