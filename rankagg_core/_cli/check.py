"""`rankagg check`."""

import itertools
import sys
import textwrap
from collections import Counter
from collections.abc import Callable, Sequence

import click

from rankagg_core._cli._console import show
from rankagg_core._cli._options import plugin_options
from rankagg_core._support.wording import counted

_OUTCOMES = ("passed", "FAILED", "skipped")


@click.command("check")
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@click.option(
    "--distance",
    "distances",
    multiple=True,
    metavar="NAME",
    help="Try stages under this distance, in place of the usual ones. Repeatable.",
)
@click.option(
    "--sample",
    "samples",
    multiple=True,
    metavar="FILE",
    help="A valid file to try a reader on. Repeatable.",
)
@plugin_options
def command(names: Sequence[str], distances: Sequence[str], samples: Sequence[str]) -> None:
    """Test that components do what they claim.

    NAME is a component with any options, a pipeline, or a plugin or package. The exit status is
    1 if a check fails, or if none could run for one of the components.
    """
    from rankagg_core.testing import checks_for

    checks = checks_for(*names, distances=distances, samples=samples)
    tally: Counter[str] = Counter()
    untried = False
    for subject, own in itertools.groupby(checks, lambda check: check.subject):
        show(subject)
        shown: set[str] = set()
        outcomes = [_report(check.claim, check, shown) for check in own]
        tally.update(outcomes)
        untried |= set(outcomes) == {"skipped"}
        show()
    show(", ".join(f"{tally[outcome]} {outcome.lower()}" for outcome in _OUTCOMES))
    if tally["FAILED"] or untried:
        sys.exit(1)


def _report(claim: str, check: Callable[[], int], shown: set[str]) -> str:
    """Run one check, print how it went, and return its outcome. One fault is spelled out once."""
    from unittest import SkipTest

    try:
        cases = check()
    except SkipTest as reason:
        show(f"  skipped  {claim} ({reason})")
        return "skipped"
    except AssertionError as error:
        show(f"  FAILED   {claim}{' (as above)' * (str(error) in shown)}")
        if str(error) not in shown:
            shown.add(str(error))
            for line in textwrap.indent(str(error), " " * 11).split("\n"):
                show(line)
        return "FAILED"
    show(f"  passed   {claim} ({counted(cases, 'case')})")
    return "passed"
