"""The side problems that explain a result: the same items, with the classes regrouped."""

from collections.abc import Sequence

import attrs
import numpy as np

from rankagg_core._interfaces.problem import Problem
from rankagg_core._model.profile import POOLED, build_profile
from rankagg_core._model.ranking import Ints


def only(problem: Problem, classes: Sequence[int] | Ints) -> Problem:
    """The problem with just these classes, given by number and in ascending order."""
    profile, kept = problem.profile, np.asarray(classes)
    rows = np.flatnonzero(np.isin(profile.row_classes, kept))
    part = attrs.evolve(
        profile,
        class_names=tuple(profile.class_names[k] for k in kept),
        weights=profile.weights[kept],
        positions=profile.positions[rows],
        counts=profile.counts[rows],
        starts=np.append(np.searchsorted(rows, profile.starts[kept]), len(rows)),
    )
    return attrs.evolve(problem, profile=part)


def pooled(problem: Problem) -> Problem:
    """One class in which each ranking counts by its count times its class's weight.

    This is the problem that `pool+auto` solves. Posed directly, it keeps its lower bound.
    """
    profile = problem.profile
    merged = build_profile(
        profile.items,
        profile.positions,
        [POOLED],
        np.zeros_like(profile.row_classes),
        profile.counts * profile.weights[profile.row_classes],
    )
    return Problem(merged, problem.distance)
