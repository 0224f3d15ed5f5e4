"""Fairness, requirements and the rule for ties, by their definitions, over all n! orders."""

import functools
import itertools

import numpy as np

from rankagg_core import Fairness, Profile
from support import every_ranking, midranks, naive_costs

FAIRNESSES = ["max", "regret", "relative", "blend", "blend:mean=0.13", "blend:mean=1", "squares"]


class Squares(Fairness):
    name = "squares"

    def objective(self, costs, problem):
        return float(costs @ costs)


def as_argument(fairness):
    return Squares() if fairness == "squares" else fairness


def random_case(
    seed, items, ties=True, missing=False, weights=(1, 1, 1, 0.3, 2), counts=(1, 1, 2, 3)
):
    """A profile with shuffled labels, in which classes are sometimes equal."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 4, rng.integers(1, 5))
    ranks = rng.random((sizes.sum(), items)) + rng.choice([0, 1]) * np.linspace(0, 1, items)
    if ties and rng.random() < 0.5:
        ranks = np.floor(ranks * 3)
    if missing:
        ranks[1:, 1:][rng.random(ranks[1:, 1:].shape) < 0.3] = np.nan
    classes, times = np.repeat(np.arange(len(sizes)), sizes), rng.choice(counts, len(ranks))
    if rng.random() < 0.3:
        ranks, times = np.r_[ranks, ranks[: sizes[0]]], np.r_[times, times[: sizes[0]]]
        classes = np.r_[classes, np.full(sizes[0], 9)]
    labels = rng.permutation([f"i{item}" for item in range(5, 5 + items)])
    profile = Profile.from_ranks(
        ranks, items=labels, classes=classes, counts=times, missing="ignore"
    )
    return profile.with_weights({name: rng.choice(weights) for name in profile.class_names})


def random_requirements(seed, profile, most=3):
    """Each as its text, and a test on rows of ranks."""
    rng, n, found = np.random.default_rng(seed), len(profile.items), []
    for kind in rng.integers(4, size=rng.integers(1, most + 1)) if n > 1 else ():
        items = rng.permutation(n)[: rng.integers(2, min(n, 4) + 1)]
        first, last = np.sort(rng.integers(1, n + 1, 2))
        names, number = [profile.items[item] for item in items], rng.integers(1, len(items))

        def held(ranks, items=items, first=first, last=last):
            return (first <= ranks[..., items]) & (ranks[..., items] <= last)

        found.append(
            [
                (" > ".join(names[:3]), lambda r, i=items[:3]: (np.diff(r[..., i]) > 0).all(-1)),
                (f"{names[0]} in {first}..{last}", lambda r, held=held: held(r)[..., 0]),
                (
                    f"at least {number} of {', '.join(names)} in {first}..{last}",
                    lambda r, held=held, k=number: held(r).sum(-1) >= k,
                ),
                (
                    f"at most {number - 1} of {', '.join(names)} in {first}..{last}",
                    lambda r, held=held, k=number: held(r).sum(-1) < k,
                ),
            ][kind]
        )
    return found


class Truth:
    """Every strict ranking of a profile, with its costs and objective."""

    def __init__(self, profile, distance, set_distance, fairness="max", requirements=()):
        self.profile, ranks = profile, _every_ranking(len(profile.items))
        costs = naive_costs(profile, ranks, distance, set_distance)
        best, span = costs.min(axis=0), np.ptp(costs, axis=0)
        if fairness.startswith("blend"):
            mean = float(fairness.partition("=")[2] or 0.5)
            objectives = (1 - mean) * costs.max(axis=1) + mean * costs.mean(axis=1)
        else:
            objectives = {
                "max": costs.max(axis=1),
                "regret": (costs - best).max(axis=1),
                "relative": (
                    profile.weights * (costs - best) / np.where(span > 1e-9, span, np.inf)
                ).max(axis=1),
                "squares": (costs**2).sum(axis=1),
            }[fairness]
        met = np.all([np.ones(len(ranks), bool), *(test(ranks) for _, test in requirements)], 0)
        self.ranks, self.objectives, self.totals = (
            ranks[met],
            objectives[met],
            costs.sum(axis=1)[met],
        )

    def objective_of(self, order):
        """It raises if the order breaks a requirement."""
        ranks = [order.index(label) + 1 for label in self.profile.items]
        (row,) = np.flatnonzero((self.ranks == ranks).all(axis=1))
        return self.objectives[row]

    def under(self, cap):
        return self.objectives <= cap * (1 + 1e-10) + 1e-11

    def orders(self, rows):
        return [[self.profile.items[item] for item in np.argsort(r)] for r in self.ranks[rows]]

    def chosen(self):
        """By least objective, least total, nearness to the mean positions, and then by label."""
        profile, rows = self.profile, np.flatnonzero(self.under(self.objectives.min()))
        rows = rows[self.totals[rows] <= self.totals[rows].min() * (1 + 1e-10)]
        centred = np.nan_to_num(profile.positions - np.nanmean(profile.positions, 1, keepdims=True))
        means = sum(
            np.average(centred[own], axis=0, weights=profile.counts[own])
            for own in map(profile.rows, range(len(profile.weights)))
        )
        reference, strays = midranks(means.round(9)), np.zeros(len(rows))
        for a, b in itertools.permutations(range(len(means)), 2):
            strays += (reference[a] < reference[b]) & (self.ranks[rows, a] > self.ranks[rows, b])
        return min(self.orders(rows[strays == strays.min()]))


_every_ranking = functools.cache(every_ranking)
