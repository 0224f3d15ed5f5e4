"""How often the bootstrap's 90% intervals hold the population's answer.

python tests/benchmarks/resampling.py [TRIALS]
"""

import sys

import numpy as np

from rankagg_core import Generator, Profile, aggregate, bootstrap
from rankagg_core._registry.registry import registry

SAMPLES, POPULATION = 100, 5000
# Classes in the population, rankings drawn from each, and whether each drawn ranking is a class.
DESIGNS = [(4, 3, False), (4, 10, False), (4, 30, False), (1, 30, False), (1, 30, True)]


def drawn(options, rng):
    return registry().build(Generator, f"two-level-mallows:{options}").generate(rng)


def trial(classes, rankings, each, seed):
    """The share of the items whose interval holds their place in the population's answer."""
    rng = np.random.default_rng(seed)
    world = drawn(f"items=8,classes={classes},rankings={POPULATION}", rng)
    rows = np.concatenate(
        [
            world.starts[k] + rng.choice(len(counts), rankings, p=counts / counts.sum())
            for k, counts in enumerate(np.split(world.counts, world.starts[1:-1]))
        ]
    )

    def profile(rows, counts=None):
        names = np.arange(len(rows)) if each else world.row_classes[rows]
        ranks = world.positions[rows]
        return Profile.from_ranks(ranks, items=world.items, classes=names, counts=counts)

    truth = aggregate(profile(np.arange(len(world.counts)), world.counts)).order
    entries = bootstrap(profile(rows), samples=SAMPLES, seed=seed, jobs=1).stability.items
    places = np.array([truth.index(entry.item) + 1 for entry in entries])
    first, last = np.array([entry.interval for entry in entries]).T
    return ((first <= places) & (places <= last)).mean(), (last - first + 1).mean()


def main(trials=40):
    print("classes  rankings  each a class  covered  standard error  places in an interval")
    for classes, rankings, each in DESIGNS:
        covered, width = np.array([trial(classes, rankings, each, s) for s in range(trials)]).T
        error = covered.std(ddof=1) / trials**0.5
        print(
            f"{classes:7}  {rankings:8}  {each!s:12}  {covered.mean():7.1%}  {error:14.1%}  "
            f"{width.mean():21.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
