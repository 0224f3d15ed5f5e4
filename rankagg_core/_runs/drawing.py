"""Draws a profile from a generator, and checks that it is one."""

from rankagg_core._interfaces.blame import blamed
from rankagg_core._interfaces.context import Context
from rankagg_core._interfaces.generator import Generator
from rankagg_core._model.profile import Profile
from rankagg_core._support.errors import PluginError


def draw(generator: Generator, seed: int) -> Profile:
    """The profile for a seed, the same in a run as from `rankagg generate`."""
    rng = Context(seed=seed).rng
    with blamed(generator):
        profile: object = generator.generate(rng)
    if not isinstance(profile, Profile):
        raise PluginError(f"{generator} must return a Profile, not {type(profile).__name__}.")
    return profile
