"""The files and input options of every command that reads rankings."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import click

from rankagg_core._cli._options import stacked
from rankagg_core._io.files import read
from rankagg_core._io.options import LAYOUTS, MISSING, REPEATS, VALUES, ReadOptions
from rankagg_core._support.errors import InputError


def _parse_groups(_: click.Context, __: click.Parameter, given: Sequence[str]) -> dict[str, Any]:
    groups: dict[str, list[str]] = {}
    for text in given:
        name, _equals, members = text.partition("=")
        voters = [voter.strip() for voter in members.split(",") if voter.strip()]
        if not (name.strip() and voters):
            raise InputError(
                f"--group {text}: write CLASS=VOTER,VOTER, as in --group staff=ann,bob."
            )
        groups.setdefault(name.strip(), []).extend(voters)
    return groups


_options = stacked(
    click.argument("files", nargs=-1, required=True, metavar="FILE..."),
    click.option(
        "--classes",
        metavar="each|file|pooled|column:NAME",
        help="What forms a class. By default what the file names, or else each file.",
    ),
    click.option(
        "--group",
        "groups",
        multiple=True,
        metavar="CLASS=VOTER,...",
        callback=_parse_groups,
        help="Make a class of these voters. Repeatable.",
    ),
    click.option(
        "--layout",
        metavar="|".join(LAYOUTS),
        help="What a table row is: a voter's numbers, an item's numbers, a list of items, "
        "or one judgement.",
    ),
    click.option(
        "--values", metavar="|".join(VALUES), help="Whether low or high numbers are better."
    ),
    click.option(
        "--missing",
        default="bottom",
        show_default=True,
        metavar="|".join(MISSING),
        help="What to do with items that a ranking leaves out.",
    ),
    click.option(
        "--skip-column",
        "skip_columns",
        multiple=True,
        metavar="NAME",
        help="Leave out a table column or survey question. Repeatable.",
    ),
    click.option(
        "--unranked",
        multiple=True,
        metavar="WORD",
        help="One more cell that means unranked, such as 0. Repeatable.",
    ),
    click.option(
        "--repeats",
        default="error",
        show_default=True,
        metavar="|".join(REPEATS),
        help="What to do with an item that one ranking names twice.",
    ),
    click.option("--format", metavar="NAME", help="The reader to use; see: rankagg list readers."),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1251."),
    click.option("--sheet", metavar="NAME", help="A workbook's sheet, by name or number."),
)


def input_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add FILE... and the input options to a command, and pass it the `profile` that they give."""

    @functools.wraps(command)
    def with_profile(files: Sequence[str], **arguments: Any) -> None:
        options = {name: arguments.pop(name) for name in attrs.fields_dict(ReadOptions)}
        command(profile=read(files, **options), **arguments)

    return _options(with_profile)
