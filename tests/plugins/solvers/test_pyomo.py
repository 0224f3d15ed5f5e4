import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyomo.environ as pyo
import pytest

from rankagg_core import InputError, Problem, Profile, aggregate, hookimpl, read, register
from rankagg_plugins._pyomo.backends import Session
from rankagg_plugins._pyomo.rounds import Rounds
from rankagg_plugins.model import MinMaxModel
from support import MTDNA, every_ranking, naive_costs, optimum, random_profile


def test_the_relaxations_of_mtdna(backend):
    pairs = aggregate(read(MTDNA), pipeline=f"pyomo:backend={backend}+pivot")
    assert (pairs.relaxation, pairs.lower_bound) == (pytest.approx(205.5416, abs=1e-4), 206)
    l1 = aggregate(read(MTDNA), distance="footrule", pipeline=f"pyomo:backend={backend}+sort")
    assert (l1.relaxation, l1.lower_bound) == (pytest.approx(263.3333, abs=1e-4), 264)


@pytest.mark.parametrize("distance", ["kemeny", "prs"])
@pytest.mark.parametrize(("items", "weight"), [(1, 1), (2, 1), (6, 1.5), (7, 1e6), (7, 1e-6)])
def test_the_integer_form(backend, distance, items, weight):
    profile = random_profile(items, items, 3, 2, ties=True).with_weights({"1": weight})
    result = aggregate(profile, distance=distance, pipeline=f"pyomo:backend={backend},integer=true")
    assert result.objective == pytest.approx(optimum(profile, distance))
    assert result.status == "optimal"


@pytest.mark.parametrize("stages", ["+pivot", ",integer=true"])
def test_an_unfinished_solve_claims_nothing_false(backend, stages):
    profile = random_profile(0, 120, 12, 1)
    result = aggregate(profile, pipeline=f"pyomo:backend={backend}{stages}", time_limit=1.5)
    assert (result.stopped_by, result.status, result.relaxation) == ("time-limit", "feasible", None)
    assert result.lower_bound <= aggregate(profile, pipeline="prox:tolerance=1e-4").objective


def test_values_that_highs_loses_in_presolve_are_recovered():
    """HiGHS 1.16 calls this solved, with NaN for some of its variables."""
    rows = "1024367589 1032574689 1304526798 1023564789 2014356978 3012654789 0312584967 0142536798"
    ranks = [list(map(int, row)) for row in [*rows.split(), "2034157698", "1052346879"]]
    profile = Profile.from_ranks(ranks, classes=[0, 1, 1, 1, 2, 2, 3, 3, 4, 4])
    result = aggregate(profile, distance="prs", pipeline="pyomo:integer=true")
    assert (result.objective, result.status) == (11, "optimal")


def test_a_missing_back_end_names_the_install_commands(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=r"apt install coinor-cbc.*brew install cbc.*coincbc"):
        aggregate([["a", "b"]], pipeline="pyomo:backend=cbc+pivot")


@pytest.mark.parametrize("distance", ["kemeny", "prs"])
def test_a_model_with_added_constraints(backend, distance):
    profile, orders = random_profile(1, 6, 3, 2), every_ranking(6)
    last, first = (profile.items.index(aggregate(profile).order[end]) for end in (-1, 0))
    minmax = MinMaxModel(Problem(profile, distance))
    minmax.model.constraints.add(minmax.position(profile.items[last]) <= 2)
    allowed = orders[:, last] <= 2
    if distance == "kemeny":
        minmax.model.constraints.add(minmax.before(profile.items[last], profile.items[first]) == 1)
        allowed &= orders[:, last] < orders[:, first]
    result = minmax.solve(backend)
    best = np.min(naive_costs(profile, orders[allowed], distance).max(axis=1))
    assert (result.objective, result.status) == (pytest.approx(best), "optimal")
    assert best > optimum(profile, distance)


def test_constraints_that_no_ranking_meets(backend):
    profile = random_profile(1, 4, 2, 1)
    minmax = MinMaxModel(Problem(profile))
    for item in profile.items[:2]:
        minmax.model.constraints.add(minmax.position(item) <= 1)
    with pytest.raises(InputError, match="No ranking meets"):
        minmax.solve(backend)


@pytest.mark.parametrize("backend", ["cbc"], indirect=True)
def test_running_out_of_time_is_not_taken_for_infeasible(backend):
    """CBC says so when the limit falls within its preprocessing."""
    minmax = MinMaxModel(Problem(random_profile(0, 25, 8, 1), "prs"))
    for seconds in np.geomspace(0.004, 0.04, 15):
        status = Session(backend, minmax.model).solve(time.time() + seconds)
        assert status in ("optimal", "unfinished", "late")


def test_highs_gives_an_lp_no_limit_that_earlier_rounds_could_use_up():
    formulation = MinMaxModel(Problem(random_profile(0, 12, 4, 1)))._formulation
    *_, last = Rounds(formulation, "highs", integer=False, deadline=time.time() + 1e-3)
    assert (last.end, last.relaxation) == ("done", pytest.approx(last.bound, abs=1))


def test_a_models_own_components_are_solved_and_get_their_values():
    minmax, lock = MinMaxModel(Problem(Profile.from_orders([list("abc")]))), threading.Lock()

    def gives_the_place(model, item):
        with lock:  # Cannot be pickled.
            return model.place[item] == minmax.position(item)

    minmax.model.place = pyo.Var(list("abc"), bounds=lambda _, item: (1, 1 if item == "c" else 3))
    minmax.model.places = pyo.Constraint(list("abc"), rule=gives_the_place)
    assert minmax.solve(time_limit=1).order == list("cab")
    assert minmax.model.place.get_values() == pytest.approx({"c": 1, "a": 2, "b": 3})


def test_another_objective_is_refused():
    minmax = MinMaxModel(Problem(random_profile(1, 4, 2, 1)))
    minmax.model.worst_cost.deactivate()
    minmax.model.other = pyo.Objective(expr=minmax.model.x[0])
    with pytest.raises(InputError, match="only objective"):
        minmax.solve()


def test_models_are_solved_from_two_threads_in_silence(backend, capfd):
    profiles = [random_profile(seed, 6, 3, 2) for seed in range(4)]
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda p: MinMaxModel(Problem(p)).solve(backend), profiles))
    assert [result.objective for result in results] == pytest.approx(list(map(optimum, profiles)))
    assert capfd.readouterr() == ("", "")


def test_ctrl_c_stops_a_model(fresh_registry):
    class PressesCtrlC:
        @hookimpl
        def rankagg_progress(self, progress):
            if progress.bound is not None:
                signal.raise_signal(signal.SIGINT)

    register(PressesCtrlC())
    minmax = MinMaxModel(Problem(random_profile(0, 60, 12, 1)))
    assert minmax.solve().stopped_by == "interrupt"
    minmax.model.own = pyo.Var()  # Now no order is known to be a solution.
    with pytest.raises(KeyboardInterrupt):
        minmax.solve()
