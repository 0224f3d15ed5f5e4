"""The errors that rankagg raises on purpose, and the wording that they share."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_MOST_LISTED = 24


class RankaggError(Exception):
    """An error whose message says what is wrong, where, and what to do next."""


class InputError(RankaggError, ValueError):
    """Bad data or usage. The command line exits with 2."""


class InvalidRankingError(InputError):
    """Numbers that make no ranking. Inside a component, this is the component's fault."""


class PluginError(RankaggError):
    """A plugin crashed or broke its contract. The command line exits with 1."""


def unknown_name(what: str, name: str, known: Iterable[str]) -> InputError:
    """Build the error for a name that is not among `known`, with the nearest matches."""
    choices = sorted(set(known))
    by_lower = {choice.lower(): choice for choice in choices}
    word = re.compile(rf"\b{re.escape(name.lower())}\b")
    worded = [choice for choice in by_lower if name and " " in choice and word.search(choice)]
    close = worded[:3] or difflib.get_close_matches(name.lower(), by_lower, n=3)
    near = [by_lower[match] for match in close]
    message = f"Unknown {what} {name!r}."
    if near:
        message += f" Did you mean {' or '.join(map(repr, near))}?"
    if not choices:
        return InputError(f"{message} There are none to choose from.")
    more = ", …" if len(choices) > _MOST_LISTED else "."
    return InputError(f"{message} Choose from: {', '.join(choices[:_MOST_LISTED])}{more}")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place before the message of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error
