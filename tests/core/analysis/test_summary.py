import random

import numpy as np
import pytest

from rankagg_core._analysis.standings import contests
from rankagg_core._analysis.summary import summarize
from reporting import failure, record


def test_means_and_deviations_are_over_the_finished_repeats():
    costs = [(3.0, 1.0), (5.0, 4.0), (10.0, 1.0)]
    jobs = [record("auto", each, repeat=r, bound=2.0) for r, each in enumerate(costs)]
    (row,) = summarize([*jobs, failure("auto", repeat=3)])
    assert (row.jobs, row.failed) == (4, 1)
    assert (row.objective_mean, row.objective_sd) == pytest.approx((6, np.std([3, 5, 10], ddof=1)))
    assert row.mean_cost_mean == pytest.approx(4)
    assert row.gap_mean == pytest.approx((1 / 3 + 3 / 5 + 8 / 10) / 3)


def test_unknown_figures_are_none():
    failed, single = summarize([record("b", [2.0]), failure("a")])
    assert (failed.objective_mean, failed.seconds_mean) == (None, None)
    assert (single.objective_mean, single.objective_sd, single.gap_mean) == (2, None, None)


def test_rows_sort_naturally_whatever_order_jobs_finished_in():
    rng = random.Random(0)
    jobs = [
        record("auto", [rng.random()], data=data, options={"phi": phi}, repeat=repeat)
        for data in ("q2", "q10")
        for phi in (0.25, 0.5, 1)
        for repeat in range(20)
    ]
    rows = summarize(jobs)
    assert [(row.data, row.options["phi"]) for row in rows] == [
        (data, phi) for data in ("q2", "q10") for phi in (0.25, 0.5, 1)
    ]
    assert summarize(rng.sample(jobs, len(jobs))) == rows


def test_run_tables_with_the_same_objective_stay_apart():
    rows = summarize([record("auto", [4.0], run=1), record("auto", [2.0], run=0)])
    assert [(row.run, row.objective_mean) for row in rows] == [(0, 2), (1, 4)]


def test_pipelines_are_compared_instance_by_instance():
    (contest,) = contests(
        [
            record("a", [10.0], repeat=0),
            record("b", [8.0], repeat=0),
            record("c", [8.0], repeat=0),
            record("a", [0.0], repeat=1),
            record("b", [0.0], repeat=1),
            failure("c", repeat=1),
        ]
    )
    assert [(each.pipeline, each.wins, each.avoidable) for each in contest.standings] == [
        ("b", 2, (0, 0)),
        ("a", 1, (0, 0.2)),
        ("c", 1, (0,)),
    ]
