"""The answer: a ranking, its costs, and the proof of how good it is."""

from typing import Any, Literal

import attrs

from rankagg_core._context import StoppedBy

FORMAT_VERSION = 1


@attrs.frozen(kw_only=True)
class ClassCost:
    """What the ranking costs one class. `cost` includes the weight."""

    name: str
    weight: float
    size: float
    cost: float


@attrs.frozen(kw_only=True)
class Result:
    """A ranking, scored on the original problem."""

    _groups: tuple[tuple[str, ...], ...]
    objective: float
    """The largest class cost."""
    lower_bound: float | None
    """No strict ranking has a lower objective than this. None if the pipeline proves nothing."""
    stopped_by: StoppedBy
    relaxation: float | None
    """The value of the relaxed program that the solver solved, after any reducers."""
    classes: tuple[ClassCost, ...]
    distance: str
    set_distance: str
    pipeline: str | None
    """As the user gave it; None for a ranking that was only scored."""
    seed: int | None
    seconds: float
    notes: tuple[str, ...]

    @property
    def ranking(self) -> list[list[str]]:
        """Tie groups of labels, best first."""
        return [list(group) for group in self._groups]

    @property
    def order(self) -> list[str]:
        """Labels, best first, as one flat list."""
        return [label for group in self._groups for label in group]

    @property
    def gap(self) -> float | None:
        """`(objective − lower_bound) / objective`."""
        if self.lower_bound is None:
            return None
        return (self.objective - self.lower_bound) / self.objective if self.objective else 0.0

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """`optimal` where the bound meets the objective."""
        return "optimal" if self.lower_bound == self.objective else "feasible"

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as `--json` prints it."""
        return {
            "format_version": FORMAT_VERSION,
            "ranking": self.ranking,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "status": self.status,
            "stopped_by": self.stopped_by,
            "relaxation": self.relaxation,
            "classes": [attrs.asdict(entry) for entry in self.classes],
            "distance": self.distance,
            "set_distance": self.set_distance,
            "pipeline": self.pipeline,
            "seed": self.seed,
            "seconds": self.seconds,
            "notes": list(self.notes),
        }
