"""The interface for random profiles."""

from abc import abstractmethod

import numpy as np

from rankagg_core._interfaces.component import Component
from rankagg_core._model.profile import Profile


class Generator(Component):
    """Draws a random profile. Its options say how large, and from which model."""

    @abstractmethod
    def generate(self, rng: np.random.Generator) -> Profile:
        """Draw a profile, with `rng` as the only source of chance."""
