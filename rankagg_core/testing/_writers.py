"""What a writer claims."""

import warnings
from collections.abc import Iterator
from functools import partial

import attrs

from rankagg_core._interfaces.writer import Writer, writes
from rankagg_core._io.writing import Content, call_writer
from rankagg_core._model.profile import Profile
from rankagg_core._model.result import ClassCost, Result
from rankagg_core._support.errors import InputError
from rankagg_core.testing._check import Claim, Fault, Refused
from rankagg_core.testing._readers import require_endings

_LABELS = (
    ("a", "b", "c"),
    ("é", "茶", "a b"),
    ('=1+"1"', "<b>&|", r"\x{_%$"),
    ("a\nb", " c", "d\x1b[2J"),
)


@attrs.frozen
class _Case:
    what: str
    ending: str
    labels: tuple[str, ...]
    tied: bool

    def written(self, writer: Writer, *, reverse: bool = False) -> bytes:
        first, *rest = self.labels[::-1] if reverse else self.labels
        groups = ((first,), tuple(rest)) if self.tied else tuple((x,) for x in (first, *rest))
        try:
            with warnings.catch_warnings(action="ignore"):
                return call_writer(writer, self._content(groups), f"sample{self.ending}")
        except InputError as error:
            raise Refused(f"it refuses every case: {error}") from None

    def _content(self, groups: tuple[tuple[str, ...], ...]) -> Content:
        if self.what == "profile":
            return Profile.from_orders({self.labels[0]: [groups]}, items=self.labels)
        result = _result(groups, self.labels[0])
        if self.what == "result":
            return result
        # Only the last result differs between cases, so a writer that drops it is found out.
        first = _result((("x",), ("y",)), "all")
        return [attrs.evolve(first, split="first"), attrs.evolve(result, split=self.labels[0])]

    def __str__(self) -> str:
        signs = (" > ", " = " if self.tied else " > ", "")
        order = "".join(f"{x!r}{sign}" for x, sign in zip(self.labels, signs, strict=True))
        return f"the {self.what} {order}, as sample{self.ending}"


def _result(groups: tuple[tuple[str, ...], ...], class_name: str) -> Result:
    """One with ties has no bound and no pipeline, as if it came from `score`."""
    solved = all(len(group) == 1 for group in groups)
    return Result(
        groups=groups,
        objective=1.5,
        lower_bound=1.0 if solved else None,
        stopped_by="done",
        relaxation=None,
        classes=(ClassCost(name=class_name, weight=1.0, size=2, cost=1.5),),
        distance="kemeny",
        set_distance="median",
        pipeline="auto" if solved else None,
        seed=0 if solved else None,
        seconds=0.0,
        notes=(),
    )


def writer_claims(writer: Writer) -> Iterator[Claim]:
    """What every writer claims."""
    cases = partial(_cases, writer)
    yield "its extensions can match", lambda: [writer.extensions], require_endings
    yield "gives text or bytes, the same each time", cases, partial(_repeats, writer)
    yield "tells different rankings apart", cases, partial(_differs, writer)


def _cases(writer: Writer) -> list[_Case]:
    return [
        _Case(what, ending, labels, tied)
        for labels in _LABELS
        for tied in (False, True)
        for what in ("result", "results", "profile")
        if writes(type(writer), what)
        for ending in writer.extensions
    ]


def _repeats(writer: Writer, case: _Case) -> None:
    if case.written(writer) != case.written(writer):
        raise Fault("Two files for one content differ. Leave out the time, and keep no state.")


def _differs(writer: Writer, case: _Case) -> None:
    if case.written(writer) == case.written(writer, reverse=True):
        raise Fault("The reverse of this ranking gives the same file.")
