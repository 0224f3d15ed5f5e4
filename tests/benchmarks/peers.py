"""What a user would otherwise run. Each is timed on its solve alone, and stops after `limit` s.

OR-Tools has its own copy of HiGHS, which clashes with highspy, so each is imported on use.
"""

import itertools
import math
import signal

import numpy as np
from outcome import Outcome, timed

# Up to this many items, CP-SAT gets a row for each triple. Beyond, it does better with a place for
# each item.
_MOST_ITEMS_FOR_TRIPLES = 70


def cp_sat(profile, limit, set_distance="median"):
    """A variable for each pair, and a row for each distinct class, or under `min` each ranking."""
    from ortools.sat.python import cp_model

    model, n = cp_model.CpModel(), len(profile.items)
    before = {pair: model.new_bool_var("") for pair in itertools.combinations(range(n), 2)}
    if n <= _MOST_ITEMS_FOR_TRIPLES:
        for a, b, c in itertools.combinations(range(n), 3):
            model.add_linear_constraint(before[a, b] + before[b, c] - before[a, c], 0, 1)
    else:
        places = [model.new_int_var(1, n, "") for _ in range(n)]
        for (a, b), first in before.items():
            model.add(places[a] < places[b]).only_enforce_if(first)
            model.add(places[a] > places[b]).only_enforce_if(~first)
    classes, unit = _whole_costs(profile, set_distance)
    pairs, worst = np.array(list(before.values())), model.new_int_var(0, unit * len(before), "")
    for lines in classes:
        rows = [
            model.add(
                cp_model.LinearExpr.weighted_sum(list(pairs[line != 0]), line[line != 0].tolist())
                <= worst - constant
            )
            for line, constant in lines
        ]
        if len(rows) > 1:
            chosen = [model.new_bool_var("") for _ in rows]
            model.add_exactly_one(chosen)
            for row, literal in zip(rows, chosen, strict=True):
                row.only_enforce_if(literal)
    model.minimize(worst)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 8
    status, seconds = timed(solver.solve, model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(seconds=seconds)
    x = np.array([solver.value(each) for each in pairs])
    cost = max(min(line @ x + constant for line, constant in lines) for lines in classes)
    return Outcome(cost / unit, solver.best_objective_bound / unit, seconds)


def _whole_costs(profile, set_distance):
    """For each distinct class, the slopes and constant of each cost that it may pay; and the unit.

    A slope is what it adds to put a before b, for a < b. A tie costs a half either way.
    """
    a, b = np.triu_indices(len(profile.items), 1)
    sizes = profile.sizes.astype(int) if set_distance == "median" else [1]
    unit, classes = 2 * math.lcm(*np.unique(sizes).tolist()), {}
    for k in range(len(profile.weights)):
        positions, counts = profile.positions[profile.rows(k)], profile.counts[profile.rows(k)]
        if (key := positions.tobytes() + counts.tobytes()) in classes:
            continue
        lines = np.sign(positions[:, a] - positions[:, b])
        if set_distance == "median":
            lines = (counts @ lines)[None] / counts.sum()
        lines = np.rint(unit * lines).astype(np.int32)
        constants = (unit * len(a) - lines.sum(axis=1)) // 2
        classes[key] = list(zip(lines, constants.tolist(), strict=True))
    return list(classes.values()), unit


def highs(profile, limit, integer=True):
    """The paper's pair program with every triangle row, with the default options."""
    import highspy

    n, infinity = len(profile.items), highspy.kHighsInf
    a, b = np.triu_indices(n, 1)
    column = np.zeros((n, n), np.int32)
    column[a, b] = np.arange(len(a))
    everything = np.arange(len(a) + 1, dtype=np.int32)
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", float(limit))
    model.addVars(len(a) + 1, np.zeros(len(a) + 1), np.append(np.ones(len(a)), infinity))
    model.changeColCost(len(a), 1.0)
    if integer:
        model.changeColsIntegrality(len(a), everything[:-1], np.ones(len(a), np.uint8))
    classes, unit = _whole_costs(profile, "median")
    for ((line, constant),) in classes:
        values = np.append(line / unit, -1)
        model.addRow(-infinity, -constant / unit, len(a) + 1, everything, values)
    i, j, k = np.array(list(itertools.combinations(range(n), 3))).T
    columns = np.c_[column[i, j], column[j, k], column[i, k]].ravel()
    starts, values = np.arange(0, len(columns), 3, np.int32), np.tile([1.0, 1.0, -1.0], len(i))
    model.addRows(len(i), np.zeros(len(i)), np.ones(len(i)), len(columns), starts, columns, values)
    _, seconds = timed(model.run)
    info = model.getInfo()
    value = info.objective_function_value
    if model.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return Outcome(value, value, seconds)
    return Outcome(value, info.mip_dual_bound, seconds) if integer else Outcome(seconds=seconds)


def corankco_exact(profile, limit):
    from corankco.algorithms.exact.exactalgorithmpulp import ExactAlgorithmPulp

    cost, seconds = _corankco(ExactAlgorithmPulp(), profile, limit)
    return Outcome(cost, cost, seconds)


def bioconsert(profile, limit):
    from corankco import BioConsert

    cost, seconds = _corankco(BioConsert(), profile, limit)
    return Outcome(cost, 0.0, seconds)


def _corankco(algorithm, profile, limit):
    from corankco import Dataset, ScoringScheme

    scheme = ScoringScheme([[0.0, 1.0, 1.0, 0.0, 1.0, 1.0], [1.0, 1.0, 0.0, 1.0, 1.0, 0.0]])
    orders = np.repeat(np.argsort(profile.positions), profile.counts.astype(int), axis=0)
    dataset = Dataset.from_raw_list([[{item} for item in order] for order in orders.tolist()])
    warm_up = Dataset.from_raw_list([[{1}, {2}, {3}], [{3}, {1}, {2}]])
    algorithm.compute_consensus_rankings(warm_up, scheme, True)  # It compiles with numba too.
    signal.alarm(limit)  # It takes no time limit, so this ends the process.
    consensus, seconds = timed(algorithm.compute_consensus_rankings, dataset, scheme, True)
    signal.alarm(0)
    return consensus.kemeny_score / len(orders), seconds
