"""How often the bootstrap's 90% intervals hold the population's answer.

python tests/benchmarks/resampling.py [TRIALS]
"""

import sys

import numpy as np

from rankagg_core import Generator, Profile, aggregate, bootstrap
from rankagg_core._registry.registry import registry

SAMPLES, POPULATION = 100, 5000
# Items, classes, rankings drawn from each, and whether each drawn ranking is then a class.
DESIGNS = [
    (8, 4, 3, False),
    (8, 4, 10, False),
    (8, 4, 30, False),
    (8, 1, 30, False),
    (8, 1, 30, True),
    (8, 1, 2, False),
    (30, 4, 3, False),
]


def drawn(options, rng):
    return registry().build(Generator, f"two-level-mallows:{options}").generate(rng)


def trial(items, classes, rankings, each, seed):
    """The share of intervals that hold the place in the population's answer, and their width."""
    rng = np.random.default_rng(seed)
    world = drawn(f"items={items},classes={classes},rankings={POPULATION}", rng)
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
    print("| items | classes | rankings in each | each a class | covered | places in an interval |")
    print("|---" * 6 + "|")
    for design in DESIGNS:
        covered, width = np.array([trial(*design, seed) for seed in range(trials)]).T
        error = covered.std(ddof=1) / trials**0.5
        cells = (*design, f"{covered.mean():.1%} ± {error:.1%}", f"{width.mean():.1f}")
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
