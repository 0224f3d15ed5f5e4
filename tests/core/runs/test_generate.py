from pathlib import Path

import numpy as np
import pytest

from rankagg_core import Generator, read, register
from rankagg_plugins.generators import TwoLevelMallows
from support import cli


def by_class(profile):
    columns = np.argsort(profile.items)
    rows = zip(profile.row_classes, profile.positions[:, columns], profile.counts, strict=True)
    return sorted((profile.class_names[k], row.tolist(), count) for k, row, count in rows)


@pytest.mark.parametrize("name", ["votes.txt", "votes.csv"])
def test_the_file_reads_back_as_the_profile_that_was_drawn(name):
    spec = "two-level-mallows:items=11,rankings=3,ties=0.2,top=7"
    assert cli("generate", spec, "--seed=5", "--output", name).exit_code == 0
    generator = TwoLevelMallows(items=11, rankings=3, ties=0.2, top=7)
    assert by_class(read(name)) == by_class(generator.generate(np.random.default_rng(5)))


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["malows", "--output=x.txt"], "Did you mean 'mallows'"),
        (["uniform", "--output=x.txt", "--seed=-1"], "seed"),
        (["uniform", "--output=absent/x.txt"], "create the folder"),
        (["uniform", "--output=x.pdf"], ".csv"),
    ],
)
def test_bad_usage_writes_nothing(arguments, phrase):
    result = cli("generate", *arguments)
    assert (result.exit_code, phrase in result.stderr) == (2, True)
    assert not list(Path().glob("x.*"))


def test_a_generator_that_returns_no_profile_is_blamed():
    @register
    class Careless(Generator):
        name = "careless"

        def generate(self, rng):
            return [["a", "b"]]

    result = cli("generate", "careless", "--output=x.txt")
    assert (result.exit_code, "careless must return a Profile" in result.stderr) == (1, True)
