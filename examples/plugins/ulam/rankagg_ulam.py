"""The Ulam distance."""

from bisect import bisect

from rankagg_core import Distance, Ranking


class Ulam(Distance):
    """The fewest items to move to turn one order into the other."""

    name = "ulam"
    pseudometric = True

    def between(self, candidate: Ranking, given: Ranking) -> float:
        # The items that stay form a longest rising subsequence; ends[k] is the lowest end
        # of one with k + 1 items.
        ends: list[float] = []
        for position in given.positions[candidate.order].tolist():
            k = bisect(ends, position)
            ends[k : k + 1] = [position]
        return len(given) - len(ends)
