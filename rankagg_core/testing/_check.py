"""One claim of one component, tried on cases from small to large."""

import itertools
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, TypeVar
from unittest import SkipTest

import attrs

from rankagg_core._interfaces.blame import describe_crash
from rankagg_core._support.errors import PluginError

T = TypeVar("T")

Claim: TypeAlias = tuple[str, Callable[[], Iterable[object]], Callable[[Any], object]]
"""The claim in words, what builds its cases, and what tests one case."""


class Fault(Exception):
    """The claim is false for this case. The message says how."""


class NotTried(Exception):
    """This case says nothing about the claim. The message says why."""


class Refused(NotTried):
    """The component does not take this case, which explains a skip only if it takes none."""


def require_samples(cases: list[T]) -> list[T]:
    """The cases made from the user's samples. With none, the claim is skipped."""
    if not cases:
        raise SkipTest("it needs a sample: --sample FILE, or checks_for(…, samples=[FILE])")
    return cases


@attrs.frozen(eq=False, repr=False)
class Check:
    """A claim that a component makes. Call it to put the claim to the test."""

    subject: str
    """The component, such as `rounder pivot`."""
    claim: str
    _cases: Callable[[], Iterable[object]]
    """Builds the same cases afresh at each call, smallest first."""
    _test: Callable[[Any], object]

    def __call__(self) -> int:
        """Return the number of cases that passed.

        Raises `AssertionError`, with the first counterexample, if the claim is false, and
        `unittest.SkipTest`, which pytest also honours, if no case applied.
        """
        passed, reason = 0, ""
        for index, case in enumerate(self._cases()):
            try:
                self._test(case)
            except Refused as error:
                reason = reason or str(error)
            except NotTried as error:
                reason = str(error)
            except Fault as error:
                raise self._failure(str(error), index) from None
            except PluginError as error:
                raise self._failure(str(error).partition(" Run: ")[0], index) from error
            except Exception as error:
                raise self._failure(f"It raised {describe_crash(error)}", index) from error
            else:
                passed += 1
        if not passed:
            raise SkipTest(reason or "there is no case to try")
        return passed

    def _failure(self, fault: str, index: int) -> AssertionError:
        # The component may have changed the case that it was given.
        case = next(itertools.islice(self._cases(), index, None))
        return AssertionError(f"{fault}\nCounterexample:\n{textwrap.indent(str(case), '  ')}")

    def __repr__(self) -> str:
        return f"{self.subject}: {self.claim}"
