"""Takes a built model to the worker process, and the values of its variables back."""

import io
import math
import pickle
from collections.abc import Callable
from typing import Any

import attrs
import cloudpickle
import pyomo.environ as pyo
from pyomo.core.base.initializer import InitializerBase

from rankagg_core import InputError
from rankagg_plugins._pyomo.backends import Backend
from rankagg_plugins._pyomo.formulations import Formulation
from rankagg_plugins._pyomo.rounds import Rounds, Standing

Values = list[float | None]


@attrs.frozen(eq=False)
class ModelJob:
    formulation: bytes
    backend: Backend
    deadline: float | None

    def __call__(self, report: Callable[[tuple[Standing, Values]], None]) -> None:
        formulation, best = pickle.loads(self.formulation), math.inf
        for standing in Rounds(formulation, self.backend, True, self.deadline):
            variables = variables_of(formulation.model) if standing.cost < best else []
            report((standing, [variable.value for variable in variables]))
            best = standing.cost


def get_ready(_: object) -> None:
    """Loading this job loads Pyomo."""


def variables_of(model: Any) -> list[Any]:
    return list(model.component_data_objects(pyo.Var, sort=False))


class _WithoutRules(cloudpickle.Pickler):  # type: ignore[misc]
    """Rules have done their work by now, and may refer to anything in the user's program."""

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, InitializerBase) and hasattr(value, "_fcn"):
            return type(None), ()
        return super().reducer_override(value)


def pickled(formulation: Formulation) -> bytes:
    try:
        _WithoutRules(file := io.BytesIO()).dump(formulation)
    except Exception as error:
        raise InputError(
            f"The model cannot be sent to the back end's process: {error}. Keep objects that are "
            "no Pyomo components out of it."
        ) from error
    return file.getvalue()
