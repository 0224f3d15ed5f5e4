from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from rankagg_core import aggregate, read
from support import MTDNA


def least_x_from_two(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.minimize(highs.addVariable(lb=2))
    return highs.getObjectiveValue()


@pytest.mark.parametrize("theirs_first", [False, True])
def test_a_programs_own_highs_keeps_its_threads(theirs_first):
    def program():
        if theirs_first:
            assert least_x_from_two(threads=3) == 2
        result = aggregate(read(MTDNA), distance="footrule", pipeline="assignment")
        return result.relaxation, least_x_from_two(threads=3)

    with ThreadPoolExecutor(1) as fresh_thread:
        relaxation, theirs = fresh_thread.submit(program).result()
    assert relaxation >= 263.33
    assert theirs == 2
