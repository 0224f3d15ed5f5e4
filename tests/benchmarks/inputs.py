"""The benchmark's profiles: public files, and random ones from fixed seeds."""

import os
from pathlib import Path

import numpy as np

from rankagg_core import Profile, read
from rankagg_plugins.generators.mallows import TwoLevelMallows


class NoDataError(Exception):
    pass


def find(name):
    """A file anywhere under RANKAGG_DATA, or in a folder beside it if that is named preflib."""
    if folder := os.environ.get("RANKAGG_DATA"):
        root = Path(folder).resolve()
        for path in (root.parent if root.name == "preflib" else root).rglob(name):
            return path
    raise NoDataError(f"skipped: set RANKAGG_DATA to a folder that has {name}")


def preflib(*names, classes="each", **options):
    return read(*map(find, names), classes=classes, **options)


def mtdna():
    return read(Path(__file__).parents[2] / "examples" / "mtdna.grimm")


def mallows(items, classes=5, rankings=20, phi1=0.995, phi2=0.98):
    model = TwoLevelMallows(items=items, classes=classes, rankings=rankings, phi1=phi1, phi2=phi2)
    return model.generate(np.random.default_rng(0))


def _tastes(rng, items, classes):
    """Each class's scores: a common base, and noise that grows from class to class."""
    spreads = 0.5 + 0.3 * np.arange(classes)
    return rng.normal(size=items) + spreads[:, None] * rng.normal(size=(classes, items))


def noisy_scores(items, classes, rankings):
    rng, owners = np.random.default_rng(0), np.arange(classes).repeat(rankings)
    scores = _tastes(rng, items, classes)[owners] + 0.7 * rng.normal(size=(len(owners), items))
    return Profile.from_scores(scores, classes=owners)


def comparisons(count, items, classes):
    """Rows of winner and loser, and the class of each."""
    rng = np.random.default_rng(0)
    tastes, owners = _tastes(rng, items, classes), rng.integers(classes, size=count)
    first = rng.integers(items, size=count)
    pairs = np.c_[first, (first + rng.integers(1, items, size=count)) % items]
    scores = tastes[owners[:, None], pairs] + 0.7 * rng.normal(size=pairs.shape)
    return np.take_along_axis(pairs, np.argsort(-scores), axis=1), owners


def many_scores(rows, spread):
    """Ten classes score 20 items with noise of 1, around tastes that vary by `spread`."""
    rng, owners = np.random.default_rng(0), np.arange(rows) % 10
    return spread * rng.normal(size=(10, 20))[owners] + rng.normal(size=(rows, 20)), owners
