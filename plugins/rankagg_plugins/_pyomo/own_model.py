"""Solves a model that the user has added to.

Pyomo's solvers take over the process's output and share one stack of temporary files, so two
threads cannot use them at once. In the worker process they also stop for Ctrl-C and a time limit.
"""

import math
from collections.abc import Iterator
from contextlib import closing

import pyomo.environ as pyo

from rankagg_core import Context, InputError, RankaggError
from rankagg_plugins._pyomo.backends import Backend
from rankagg_plugins._pyomo.formulations import Formulation
from rankagg_plugins._pyomo.rounds import Standing
from rankagg_plugins._pyomo.shipping import ModelJob, get_ready, pickled, variables_of
from rankagg_plugins._pyomo.solving import deadline, follow
from rankagg_plugins._worker import reports


def solve_own_model(formulation: Formulation, backend: Backend, context: Context) -> Standing:
    """Solve a copy, and give the model's variables their values in the best order."""
    model = formulation.model
    objectives = model.component_data_objects(pyo.Objective, active=True)
    if [objective.name for objective in objectives] != ["worst_cost"]:
        raise InputError("The model's only objective must be `worst_cost`. Remove any other.")
    copy = pickled(formulation)
    with context.paused():  # Starting Pyomo takes longer than a small solve.
        list(reports(get_ready, context))

    def standings() -> Iterator[Standing]:
        job = ModelJob(copy, backend, deadline(context))
        with closing(reports(job, context)) as rounds:
            for standing, values in rounds:
                for variable, value in zip(variables_of(model), values, strict=False):
                    variable.set_value(value, skip_validation=True)
                yield standing

    last = follow(standings(), formulation.data, context)
    if last.cost < math.inf:
        return last
    if last.end == "infeasible":
        raise InputError("No ranking meets the constraints that were added to the model.")
    if last.end == "imprecise":
        raise RankaggError(f"{backend} could not solve the model. Try another back end.")
    if last.end is None and context.seconds_left != 0:
        raise KeyboardInterrupt
    raise RankaggError("No ranking that meets the constraints was found in the time given.")
