"""A profile with the objective to minimise on it."""

from typing import Literal, TypeAlias, get_args

import attrs
import numpy as np

from rankagg_core._interfaces import short
from rankagg_core._interfaces.blame import blamed
from rankagg_core._interfaces.distance import Distance, PairDistance, PositionDistance
from rankagg_core._model.profile import Profile
from rankagg_core._model.ranking import Floats, Ranking
from rankagg_core._model.storage import Sparse
from rankagg_core._support.errors import InputError, PluginError, unknown_name

SetDistance: TypeAlias = Literal["median", "min"]


def _as_distance(distance: str | Distance) -> Distance:
    """Names lie in a higher layer, which is reached only when this is called."""
    from rankagg_core._registry.registry import registry

    return registry().build(Distance, distance)  # type: ignore[type-abstract]


def _as_set_distance(name: str) -> SetDistance:
    choices: tuple[SetDistance, ...] = get_args(SetDistance)
    if name not in choices:
        raise unknown_name("set distance", str(name), choices)
    return choices[choices.index(name)]


@attrs.frozen(eq=False)
class Problem:
    """Minimise the largest class cost, `weight × distance(ranking, class)`.

    The distance to a class is the mean (`median`) or the least (`min`) over its rankings.
    """

    profile: Profile
    distance: Distance = attrs.field(factory=lambda: _as_distance("kemeny"), converter=_as_distance)
    set_distance: SetDistance = attrs.field(default="median", converter=_as_set_distance)

    def __attrs_post_init__(self) -> None:
        if not self.distance.takes_ties and self.profile.has_ties:
            raise InputError(
                f"The distance {self.distance} is for strict rankings, and these have ties "
                "(unranked items count as tied last). Use kemeny in place of kendall, or prs "
                "in place of spearman. A distance of your own needs takes_ties = True."
            )

    @property
    def structure(self) -> Literal["pairs", "positions"] | None:
        """What the distance to an input ranking is linear in, if anything.

        A ranking that ignores items is compared on the others alone, which renumbers their
        positions. So incomplete profiles keep pair structure and lose position structure.
        """
        if isinstance(self.distance, PairDistance):
            return "pairs"
        if isinstance(self.distance, PositionDistance) and self.profile.is_complete:
            return "positions"
        return None

    @property
    def pseudometric(self) -> bool:
        """Whether the triangle inequality holds here. On incomplete rankings it never does."""
        return self.distance.pseudometric and self.profile.is_complete

    def distances(self, ranking: Ranking) -> Floats:
        """The unweighted distance from `ranking` to each row of the profile."""
        with blamed(self.distance):
            if isinstance(stored := self.profile._storage, Sparse):
                found = short.distances(self.distance, ranking, stored)
            else:
                found = np.asarray(self.distance.to_each(ranking, stored.table), np.float64)
        if found.shape != self.profile.counts.shape or not (
            found.min() >= 0 and found.max() < np.inf
        ):
            raise PluginError(
                f"The distance {self.distance} must give a finite number, 0 or more, for each "
                f"ranking. Run: rankagg check {self.distance}"
            )
        return found

    def summed_costs(self, rows: slice) -> Floats:
        """The n × n pair or position costs, as in `structure`, of these rows times their counts."""
        distance, stored = self.distance, self.profile._storage.take(rows)
        counts = self.profile.counts[rows]
        if isinstance(distance, PairDistance):
            if isinstance(stored, Sparse):
                return short.pair_costs(distance, stored, counts)
            return distance.summed_pair_costs(stored.table, counts)
        if not (self.structure and isinstance(distance, PositionDistance)):
            raise InputError(f"{distance} has no pair or position costs on this data.")
        return distance.summed_position_costs(stored.table, counts)

    def class_costs(self, ranking: Ranking) -> Floats:
        """What `ranking` costs each class, weights included. The objective is the largest."""
        profile, distances = self.profile, self.distances(ranking)
        costs: Floats
        if self.set_distance == "min":
            costs = np.minimum.reduceat(distances, profile.starts[:-1])
        else:
            costs = np.add.reduceat(distances * profile.counts, profile.starts[:-1]) / profile.sizes
        return costs * profile.weights
