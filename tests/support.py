"""Naive definitions, enumeration and strategies, which share no code with the package."""

import itertools
from pathlib import Path

import numpy as np
from click.testing import CliRunner
from hypothesis import strategies as st

from rankagg_core import Profile
from rankagg_core._cli import main

ROOT = Path(__file__).parent.parent
MTDNA = ROOT / "examples" / "mtdna.grimm"


def cli(*arguments, stdin=None):
    """Run the command in this process. The result has exit_code, stdout and stderr."""
    return CliRunner().invoke(main, [str(a) for a in arguments], stdin, catch_exceptions=False)


def midranks(values):
    """Positions from 1 along the last axis, by the paper's formula."""
    values = np.asarray(values, dtype=float)
    others, own = values[..., None, :], values[..., :, None]
    return (others < own).sum(-1) + ((others == own).sum(-1) + 1) / 2


def naive_distance(name, candidates, given):
    """The distance from each row of ranks in `candidates` to `given`, on the items it ranks."""
    ranked = ~np.isnan(given)
    ours, theirs = midranks(np.asarray(candidates)[..., ranked]), midranks(given[ranked])
    if name in ("spearman", "prs"):
        return np.abs(ours - theirs).sum(-1)
    if name == "top-weighted":
        return np.abs(1 / ours - 1 / theirs).sum(-1)
    total = np.zeros(ours.shape[:-1])
    for a, b in itertools.combinations(range(len(theirs)), 2):
        total += abs(np.sign(ours[..., a] - ours[..., b]) - np.sign(theirs[a] - theirs[b])) / 2
    return total


def naive_costs(profile, candidates, distance="kemeny", set_distance="median"):
    """Class costs, along the last axis, for each row of ranks in `candidates`."""
    costs = []
    for k, weight in enumerate(profile.weights):
        rows = profile.rows(k)
        each = np.array([naive_distance(distance, candidates, g) for g in profile.positions[rows]])
        mean = np.average(each, axis=0, weights=profile.counts[rows])
        costs.append(weight * (each.min(axis=0) if set_distance == "min" else mean))
    return np.stack(costs, axis=-1)


def every_ranking(n):
    return np.array(list(itertools.permutations(range(1, n + 1))), dtype=float)


def optimum(profile, distance="kemeny", set_distance="median"):
    """The least worst cost of a strict order, by enumeration."""
    costs = naive_costs(profile, every_ranking(len(profile.items)), distance, set_distance)
    return costs.max(axis=1).min()


def ranks_of(result, profile):
    place = {label: p for p, group in enumerate(result.ranking) for label in group}
    assert sorted(result.order) == sorted(profile.items)
    return np.array([place[label] for label in profile.items], dtype=float)


def random_profile(seed, items, classes, rankings, ties=False):
    rng = np.random.default_rng(seed)
    shape = (classes * rankings, items)
    ranks = rng.integers(0, max(2, items // 2), shape) if ties else rng.random(shape)
    return Profile.from_ranks(ranks, classes=np.repeat(np.arange(classes), rankings))


@st.composite
def profiles(draw, ties=True, missing=False, max_items=7, weights=(1, 1, 0.3, 2, 7.5)):
    """Small profiles with counts and unequal weights."""
    n = draw(st.sampled_from([size for size in (5, 6, 4, 7, 3, 2, 1) if size <= max_items]))
    row = st.permutations(range(n))
    if ties:
        row |= st.lists(st.integers(0, n - 1), min_size=n, max_size=n)
    sizes = draw(st.lists(st.integers(1, 3), min_size=1, max_size=4))
    ranks = np.array([draw(row) for _ in range(sum(sizes))], dtype=float)
    if missing:
        for line in ranks[1:]:
            line[draw(st.lists(st.integers(0, n - 1), max_size=n - 1))] = np.nan
    profile = Profile.from_ranks(
        ranks,
        classes=np.repeat(np.arange(len(sizes)), sizes),
        counts=[draw(st.integers(1, 4)) for _ in ranks],
        missing="ignore",
    )
    return profile.with_weights({k: draw(st.sampled_from(weights)) for k in profile.class_names})
