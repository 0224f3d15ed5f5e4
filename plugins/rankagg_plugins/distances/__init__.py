"""The paper's four distances."""

from rankagg_core import Distance, hookimpl
from rankagg_plugins.distances.footrule import PartialSpearman, Spearman
from rankagg_plugins.distances.kemeny import Kemeny, Kendall


@hookimpl
def rankagg_distances() -> list[type[Distance]]:
    return [Kendall, Spearman, Kemeny, PartialSpearman]
