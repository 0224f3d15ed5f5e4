"""What a user would otherwise run. Each gives the objective and the seconds of the solve alone."""

import itertools
import time

import highspy
import numpy as np


def full_lp(profile, integer=False):
    """The paper's pair program with every triangle row, on HiGHS with its default options."""
    n, infinity = len(profile.items), highspy.kHighsInf
    a, b = np.triu_indices(n, 1)
    column = np.zeros((n, n), np.int32)
    column[a, b] = np.arange(len(a))
    everything = np.arange(len(a) + 1, dtype=np.int32)
    highs = highspy.Highs()
    highs.silent()
    highs.addVars(len(a) + 1, np.zeros(len(a) + 1), np.append(np.ones(len(a)), infinity))
    highs.changeColCost(len(a), 1.0)
    if integer:
        highs.changeColsIntegrality(len(a), everything[:-1], np.ones(len(a), np.uint8))
    for rows in map(profile.rows, range(len(profile.class_names))):
        prefers_a = profile.positions[rows][:, a] < profile.positions[rows][:, b]
        share = np.average(prefers_a, axis=0, weights=profile.counts[rows])
        highs.addRow(-infinity, -share.sum(), len(a) + 1, everything, np.append(1 - 2 * share, -1))
    i, j, k = np.array(list(itertools.combinations(range(n), 3))).T
    columns = np.c_[column[i, j], column[j, k], column[i, k]].ravel()
    starts, values = np.arange(0, len(columns), 3, np.int32), np.tile([1.0, 1.0, -1.0], len(i))
    highs.addRows(len(i), np.zeros(len(i)), np.ones(len(i)), len(columns), starts, columns, values)
    started = time.perf_counter()
    highs.run()
    return highs.getInfo().objective_function_value, time.perf_counter() - started


def full_mip(profile):
    return full_lp(profile, integer=True)


def corankco_exact(profile):
    from corankco.algorithms.exact.exactalgorithmpulp import ExactAlgorithmPulp

    return _corankco(ExactAlgorithmPulp(), profile)


def bioconsert(profile):
    from corankco import BioConsert

    return _corankco(BioConsert(), profile)


def _corankco(algorithm, profile):
    from corankco import Dataset, ScoringScheme

    scheme = ScoringScheme([[0.0, 1.0, 1.0, 0.0, 1.0, 1.0], [1.0, 1.0, 0.0, 1.0, 1.0, 0.0]])
    orders = np.repeat(np.argsort(profile.positions), profile.counts.astype(int), axis=0)
    dataset = Dataset.from_raw_list([[{item} for item in order] for order in orders.tolist()])
    warm_up = Dataset.from_raw_list([[{1}, {2}, {3}], [{3}, {1}, {2}]])
    algorithm.compute_consensus_rankings(warm_up, scheme, True)  # It compiles with numba too.
    started = time.perf_counter()
    consensus = algorithm.compute_consensus_rankings(dataset, scheme, True)
    seconds = time.perf_counter() - started
    return consensus.kemeny_score / len(orders), seconds
