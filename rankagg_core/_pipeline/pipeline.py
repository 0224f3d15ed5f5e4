"""Parses a pipeline and checks it against a problem before anything runs."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Self, TypeVar, cast

import attrs

from rankagg_core._interfaces.blame import blamed
from rankagg_core._interfaces.problem import Problem
from rankagg_core._interfaces.stages import Reducer, Refiner, Rounder, Selector, Solver, Stage
from rankagg_core._registry.entries import PIPELINE, kind_of
from rankagg_core._registry.options import instantiate, parse_spec
from rankagg_core._registry.registry import registry
from rankagg_core._support.errors import InputError

S = TypeVar("S", bound=Stage)

_STAGE_KINDS = ("reducer", "solver", "rounder", "selector", "refiner")
_SHAPE = re.compile(r"(reducer )*(selector |solver (rounder )?)(refiner )*")
# The sign in an option's value, as in 1e+3, does not join stages.
_JOIN = re.compile(r"(?<![\d.][eE])\+|\+(?!\d)")


@attrs.frozen
class Pipeline:
    """Stages in the shape `reducer* (selector | solver rounder?) refiner*`."""

    text: str
    stages: tuple[Stage, ...]

    @classmethod
    def parse(cls, spec: str | Sequence[str | Stage]) -> Self:
        """Build from text such as `pyomo:backend=glpk+pivot`, or a list of names and stages."""
        parts = spec if isinstance(spec, list | tuple) else [spec]
        stages = tuple(stage for part in parts for stage in _expand(part, ()))
        text = "+".join(map(str, parts))
        kinds = [str(kind_of(type(stage))) for stage in stages]
        if not _SHAPE.fullmatch("".join(f"{kind} " for kind in kinds)):
            raise InputError(
                f"The pipeline {text!r} cannot run: its shape is {' + '.join(kinds) or 'empty'}. "
                "A pipeline is any reducers, then a selector or a solver (with a rounder if it "
                "needs one), then any refiners, as in prox+pivot+local-search."
            )
        return cls(text, stages)

    def of_kind(self, kind: type[S]) -> list[S]:
        return [stage for stage in self.stages if isinstance(stage, kind)]

    def check(self, problem: Problem) -> None:
        """Raise `InputError` if a stage cannot take the problem or the stage before it."""
        seen = problem
        if problem.requirements and not (last := self.stages[-1]).takes_requirements:
            raise InputError(
                f"The pipeline {self.text!r} cannot run: {last} could break a requirement. "
                f"Use auto, or end in a stage that keeps them: {self.text}+local-search."
            )
        for stage in self.stages:
            try:
                with blamed(stage):
                    stage.check(problem if isinstance(stage, Refiner) else seen)
                    if isinstance(stage, Selector) and not seen.profile.is_complete:
                        raise InputError(
                            f"{stage} returns an input ranking, and some leave items out. "
                            "Use --missing bottom, or the pipeline auto."
                        )
                    if isinstance(stage, Solver):
                        self._check_rounding(stage, seen)
            except InputError as error:
                raise InputError(f"The pipeline {self.text!r} cannot run: {error}") from None
            if isinstance(stage, Reducer):
                seen = attrs.evolve(seen, set_distance="median", fairness=None)

    def _check_rounding(self, solver: Solver, problem: Problem) -> None:
        given = _forms_from(solver, problem)
        rounder = next(iter(self.of_kind(Rounder)), None)  # type: ignore[type-abstract]
        if (rounder.needs if rounder else "ranking") in given:
            return
        working = [
            f"{solver}+{entry.name}"
            for entry in registry().entries("rounder")
            if cast("type[Rounder]", entry.value).needs in given
        ] + [str(solver)] * ("ranking" in given)
        if rounder:
            working += [f"{other}+{rounder}" for other in _solvers_giving(rounder.needs, problem)]
        trouble = (
            f"{rounder} rounds {rounder.needs}, which {solver} does not give"
            if rounder
            else f"{solver} gives a relaxed solution that needs a rounder"
        )
        raise InputError(
            f"{trouble} for the distance {problem.distance}. Use {' or '.join(working)}."
        )


def _forms_from(solver: Solver, problem: Problem) -> set[str]:
    given: set[str] = set(solver.gives(problem))
    return given | {"positions"} if "pairs" in given else given


def _solvers_giving(form: str, problem: Problem) -> Iterator[Solver]:
    for entry in registry().entries("solver"):
        with suppress(Exception):  # This is only for advice, which a faulty solver stays out of.
            solver = cast("type[Solver]", entry.value)()
            solver.check(problem)
            if form in _forms_from(solver, problem):
                yield solver


def _expand(part: object, within: tuple[str, ...]) -> list[Stage]:
    if isinstance(part, Stage):
        return [part]
    if not isinstance(part, str):
        raise InputError(f"A pipeline is made of names and stage instances, and {part} is neither.")
    stages: list[Stage] = []
    for piece in _JOIN.split(part):
        name, options = parse_spec(piece)
        if not name:
            raise InputError(f"The pipeline {part!r} has an empty stage. Join names with one +.")
        found = registry().find(name, "pipeline or stage", PIPELINE, *_STAGE_KINDS).value
        if not isinstance(found, str):
            stages.append(cast("Stage", instantiate(found, options)))
        elif name in within:
            raise InputError(f"The named pipeline {name!r} is defined in terms of itself.")
        elif options:
            raise InputError(
                f"{name} is a named pipeline and takes no options. Write out its stages, "
                f"{found}, and put each option after the stage that it belongs to."
            )
        else:
            stages += _expand(found, (*within, name))
    return stages
