import pytest

from inputs import notes, read_as, refusal, spelled
from rankagg_core import read
from support import MTDNA


def test_mtdna_has_11_genomes_of_36_genes():
    profile = read(MTDNA)
    assert (len(profile.class_names), len(profile.items)) == (11, 36)
    assert spelled(profile)["genome-01"][0].startswith("1 > 32 > 17 > 2 > ")


@pytest.mark.parametrize("name", ["v.grimm", "v.txt"])
def test_signs_comments_wrapped_lines_and_chromosomes(name):
    profile = read_as("# two\n> cat # note\n1 -2 $\n+3 $\n>dog\n3 2\n-1", name)
    assert spelled(profile) == {"cat": ["1 > 2 > 3"], "dog": ["3 > 2 > 1"]}
    assert "without their signs, with chromosomes joined" in notes(profile)


@pytest.mark.parametrize(
    ("content", "part"),
    [
        ("1 2\n>a\n1 2", "line 1: genes come before"),
        (">a\n1 2\n>b", "line 3: the genome 'b' has no genes"),
        (">a\n1 2\n>a\n2 1", "line 3: a second genome"),
        (">a\n1 2 -1", "'1' is in this ranking twice"),
    ],
)
def test_faults(content, part):
    assert part in refusal(content, "v.grimm")
