"""What a generator claims."""

from collections.abc import Iterator
from functools import partial

import attrs
import numpy as np

from rankagg_core._interfaces.generator import Generator
from rankagg_core._model.profile import Profile
from rankagg_core.testing._check import Claim, Fault
from rankagg_core.testing._comparing import snapshot
from rankagg_core.testing._profiles import require_valid


@attrs.frozen
class _Seed:
    value: int

    def draw(self, generator: Generator) -> Profile:
        return generator.generate(np.random.default_rng(self.value))

    def __str__(self) -> str:
        return f"generate(numpy.random.default_rng({self.value}))"


def generator_claims(generator: Generator) -> Iterator[Claim]:
    """What every generator claims."""
    seeds = partial(map, _Seed, range(10))
    yield "gives a valid profile", seeds, lambda seed: require_valid(seed.draw(generator))
    yield "gives the same profile for the same seed", seeds, partial(_repeats, generator)


def _repeats(generator: Generator, seed: _Seed) -> None:
    if snapshot(seed.draw(generator)) != snapshot(seed.draw(generator)):
        raise Fault("Two draws with one seed differ. Take all chance from `rng`.")
