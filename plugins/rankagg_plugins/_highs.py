"""Runs HiGHS in this process, where the program around us may use it too."""

from concurrent.futures import ThreadPoolExecutor

import highspy


def run_apart(highs: highspy.Highs) -> None:
    """Solve, in place of `highs.run()`.

    The first solve on a thread fixes the number of HiGHS's workers there, and a later one that asks
    for another number solves nothing. So ours get a thread of their own.
    """
    highs.setOptionValue("threads", 1)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(highs.run).result()
