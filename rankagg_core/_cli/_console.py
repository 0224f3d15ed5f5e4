"""The two output streams. Users' text goes through them as text, never as markup or codes."""

import io
import json
import sys
from collections.abc import Collection, Iterable, Sequence
from typing import Literal

import click

from rankagg_core._support.wording import printable

_WIDTH_WHEN_PIPED = 200


def say(message: str) -> None:
    """Write a note, warning or error to standard error."""
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


def show(line: str = "") -> None:
    """Write one line of a result to standard output."""
    _tolerate_any_label()
    click.echo(printable(line))


def show_json(document: object) -> None:
    """Write JSON to standard output, in ASCII so that every terminal and pipe can carry it."""
    click.echo(json.dumps(document, allow_nan=False))


def show_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], numeric: Collection[str] = ()
) -> None:
    """Write a table to standard output, with the `numeric` columns aligned right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    _tolerate_any_label()
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        justify: Literal["left", "right"] = "right" if header in numeric else "left"
        table.add_column(Text(printable(header)), justify=justify, overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else _WIDTH_WHEN_PIPED)
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


def _tolerate_any_label() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")
