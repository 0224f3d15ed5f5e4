"""The paper's four distances, and one that weighs the top."""

from rankagg_core import Distance, hookimpl
from rankagg_plugins.distances.footrule import PartialSpearman, Spearman
from rankagg_plugins.distances.kemeny import Kemeny, Kendall
from rankagg_plugins.distances.top_weighted import TopWeighted


@hookimpl
def rankagg_distances() -> list[type[Distance]]:
    return [Kendall, Spearman, Kemeny, PartialSpearman, TopWeighted]
