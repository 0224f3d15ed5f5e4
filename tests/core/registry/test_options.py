"""A component's attrs fields as options: parsed, written back and listed."""

import enum
import json
from pathlib import Path
from typing import Literal

import attrs
import numpy as np
import pytest

from rankagg_core import Distance, InputError, register
from rankagg_core._registry.options import instantiate, parse_spec
from support import cli


class Colour(enum.Enum):
    RED = "red"
    BLUE = "blue"


@attrs.frozen
class Tunable(Distance):
    """Has options of many types."""

    name = "tunable"

    max_steps: int = attrs.field(default=1, validator=attrs.validators.ge(0))
    rate: float = float("inf")
    fast: bool = False
    mode: Literal["a", "b"] = "a"
    top: int | None = None
    label: str | int = "x"
    colour: Colour = Colour.RED
    path: Path = Path("here")
    sizes: list[int] = attrs.Factory(list)

    def between(self, candidate, given):
        return 0


def build(spec):
    return instantiate(Tunable, parse_spec(spec)[1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("max-steps = 3, rate=1e+3", Tunable(max_steps=3, rate=1000.0)),
        ("fast=True,mode=B", Tunable(fast=True, mode="b")),
        ("top=none,label=7", Tunable(label=7)),
        ("top=4,label=seven", Tunable(top=4, label="seven")),
        ("colour=blue,path=a/b", Tunable(colour=Colour.BLUE, path=Path("a/b"))),
    ],
)
def test_text_is_converted_and_written_back(text, expected):
    assert build(f"tunable:{text}") == expected
    assert build(str(expected)) == expected


def test_only_changed_options_are_written():
    assert str(Tunable()) == "tunable"
    assert str(Tunable(sizes=np.array([1, 2]))) == "tunable:sizes=[1 2]"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("max_steps=2.5", "must be a whole number"),
        ("max_steps=-1", "must be >= 0"),
        ("rate=nan", "must be a number"),
        ("fast=maybe", "must be true or false"),
        ("mode=c", "must be a or b"),
        ("top=many", "must be a whole number or none"),
        ("colour=green", "must be red or blue"),
        ("sizes=12", "must be list"),
        ("rat=1", "Did you mean 'rate'"),
        ("rate", "name:option=value"),
        ("rate=1,rate=2", "set twice"),
        ("max-steps=1,max_steps=2", "set twice"),
    ],
)
def test_bad_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        build(f"tunable:{text}")


def test_typed_values_are_checked_too():
    assert instantiate(Tunable, {"rate": 2, "sizes": [1, 2]}) == Tunable(rate=2.0, sizes=[1, 2])
    with pytest.raises(InputError, match="must be a number"):
        instantiate(Tunable, {"rate": True})


def test_a_required_option_and_one_without_annotation():
    @attrs.frozen
    class Needy(Tunable):
        size = attrs.field(kw_only=True)
        depth = attrs.field(default=2)

    with pytest.raises(InputError, match="needs the option size"):
        instantiate(Needy, {})
    assert instantiate(Needy, {"size": "s", "depth": "3"}).depth == 3


@pytest.mark.usefixtures("fresh_registry")
def test_list_shows_options():
    register(Tunable)
    assert "max_steps=1 rate=inf fast=false mode=a" in cli("list", "distance").stdout
    options = json.loads(cli("list", "distance", "--json").stdout)[-1]["options"]
    assert options[3] == {"name": "mode", "values": "a or b", "required": False, "default": "a"}
    assert [option["default"] for option in options[4:]] == [None, "x", "red", "here", "[]"]


def test_list_refuses_an_unknown_kind():
    result = cli("list", "rounderz")
    assert (result.exit_code, "Did you mean 'rounder'" in result.stderr) == (2, True)
