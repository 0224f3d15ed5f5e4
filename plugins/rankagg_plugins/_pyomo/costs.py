"""Turns a problem into the numbers of a model."""

import numpy as np

from rankagg_core import Context, Problem, Profile
from rankagg_plugins._arrays import Floats
from rankagg_plugins._memory import require_memory
from rankagg_plugins._pyomo.data import OBJECTIVE_AT_START, ModelData
from rankagg_plugins._search.costs.tables import Tables
from rankagg_plugins._search.local.start import first_order

# A row for a class that can never pay this part of the start's cost would only spoil the scaling.
_NEGLIGIBLE = 1e-7


def model_data(problem: Problem, context: Context, integer: bool) -> tuple[ModelData, Tables]:
    """The pair LP; or for position costs the paper's L1 relaxation, where the costs are absolute
    differences and fractions are allowed, and else the assignment model."""
    profile = problem.profile
    n, classes = len(profile.items), len(profile.class_names)
    require_memory(n * n * (1500.0 + 200 * classes), f"A Pyomo model of {n:,} items")
    tables, start = Tables.build(problem, context), first_order(profile)
    unit = (float(tables.costs(start).max()) or 1.0) / OBJECTIVE_AT_START
    kept = tables.lattice.most >= min(
        _NEGLIGIBLE * OBJECTIVE_AT_START * unit, tables.lattice.most.max()
    )
    # Raising a tiny coefficient of q only loosens its row, so bounds stay valid.
    per_q = np.maximum(unit / tables.scale, 1e-8)[kept]
    entries, base = tables.entries, tables.base[kept]
    if tables.pairs:
        slopes = entries[np.triu_indices(n, 1)].T[kept]
        constants = base + np.maximum(-slopes, 0).sum(axis=1, dtype=np.float64)
        return ModelData("pairs", start, unit, slopes, constants, per_q), tables
    if not integer:
        anchors, counts = _anchors(profile)
        if _is_l1(tables, anchors, counts):
            return ModelData("l1", start, unit, counts[kept], base, per_q, anchors), tables
    return ModelData(
        "assignment", start, unit, entries.reshape(n * n, -1).T[kept], base, per_q
    ), tables


def _anchors(profile: Profile) -> tuple[Floats, Floats]:
    """The distinct (item, position) pairs in the input, and how often each class has each."""
    n = len(profile.items)
    codes = (2 * profile.positions).astype(np.int64) + np.arange(n) * (2 * n + 1)
    distinct, which = np.unique(codes, return_inverse=True)
    counts = np.zeros((len(profile.class_names), len(distinct)))
    np.add.at(counts, (profile.row_classes[:, None], which), profile.counts[:, None])
    return np.c_[distinct // (2 * n + 1), distinct % (2 * n + 1) / 2], counts


def _is_l1(tables: Tables, anchors: Floats, counts: Floats) -> bool:
    places = np.arange(1.0, tables.items + 1)
    for item in range(tables.items):
        own = anchors[:, 0] == item
        expected = np.abs(places[:, None] - anchors[own, 1]) @ counts[:, own].T
        if not np.allclose(tables.entries[item], expected, rtol=1e-12, atol=0):
            return False
    return True
