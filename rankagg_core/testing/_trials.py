"""Runs one stage or pipeline on tasks, under the guards of a real run."""

from collections.abc import Callable, Iterator, Sequence

import attrs

from rankagg_core._interfaces.context import Context
from rankagg_core._interfaces.distance import Distance
from rankagg_core._interfaces.problem import Problem
from rankagg_core._interfaces.stages import (
    Reducer,
    Refiner,
    Rounder,
    Selector,
    Solution,
    Solver,
    Stage,
)
from rankagg_core._model.ranking import Ranking
from rankagg_core._pipeline.calls import call_chooser, call_reducer, call_refiner, call_solver
from rankagg_core._pipeline.execution import execute
from rankagg_core._pipeline.pipeline import Pipeline
from rankagg_core._support.errors import InputError
from rankagg_core.testing import _problems
from rankagg_core.testing._check import Refused
from rankagg_core.testing._comparing import snapshot
from rankagg_core.testing._problems import Task

_SEED = 7

Problems = Callable[[Sequence[Distance]], Iterator[Problem]]


@attrs.frozen
class Trial:
    """What one run gave."""

    answer: Solution | Problem
    touched_inputs: bool

    @property
    def solution(self) -> Solution:
        assert isinstance(self.answer, Solution)
        return self.answer

    @property
    def ranking(self) -> Ranking:
        assert self.solution.ranking is not None
        return self.solution.ranking


class Trials:
    """The runs of one subject. The checks share each task's first run, since solving is slow."""

    def __init__(self, subject: Stage | Pipeline, distances: Sequence[Distance]) -> None:
        self._subject = subject
        self._distances = distances
        self._first: dict[str, Trial] = {}

    def tasks(self, problems: Problems = _problems.problems) -> Iterator[Task]:
        for problem in problems(self._distances):
            if isinstance(self._subject, Rounder):
                yield from _problems.to_round(problem, self._subject.needs)
            elif isinstance(self._subject, Refiner):
                yield from _problems.to_refine(problem)
            else:
                yield Task(problem)

    def first(self, task: Task) -> Trial:
        if (key := str(task)) not in self._first:
            self._first[key] = self.run(task)
        return self._first[key]

    def run(self, task: Task, time_limit: float | None = None) -> Trial:
        before = snapshot(task)
        self._admit(task.problem)
        answer = _answer(self._subject, task, Context(seed=_SEED, time_limit=time_limit))
        return Trial(answer, snapshot(task) != before)

    def _admit(self, problem: Problem) -> None:
        subject = self._subject
        if isinstance(subject, Selector):
            subject = Pipeline.parse([subject])
        try:
            subject.check(problem)
        except InputError as error:
            raise Refused(f"it takes none of the problems: {error}") from None


def _answer(subject: Stage | Pipeline, task: Task, context: Context) -> Solution | Problem:
    problem, handed = task.problem, task.handed
    if isinstance(subject, Pipeline):
        outcome = execute(subject, problem, context)
        return Solution(ranking=outcome.ranking, bound=outcome.bound)
    if isinstance(subject, Reducer):
        return call_reducer(subject, problem, context)
    if isinstance(subject, Solver):
        return call_solver(subject, problem, context)
    if isinstance(subject, Refiner):
        assert handed.ranking is not None
        return Solution(ranking=call_refiner(subject, problem, handed.ranking, context))
    return Solution(ranking=call_chooser(subject, problem, handed, context))
