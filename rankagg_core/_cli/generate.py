"""`rankagg generate`."""

from pathlib import Path

import click

from rankagg_core._cli._console import say
from rankagg_core._cli._options import plugin_options, seed_option
from rankagg_core._interfaces.generator import Generator
from rankagg_core._io.writing import write
from rankagg_core._registry.registry import registry
from rankagg_core._runs.drawing import draw
from rankagg_core._support.files import check_writable
from rankagg_core._support.wording import counted


@click.command("generate")
@click.argument("spec", metavar="NAME[:option=value,...]")
@click.option(
    "--output",
    required=True,
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Where to write. The file's ending chooses the format.",
)
@seed_option
@plugin_options
def command(spec: str, output: Path, seed: int) -> None:
    """Write random rankings to a file.

    `rankagg list generators` shows the names and their options.

    \b
    rankagg generate mallows:items=20,rankings=50,phi=0.8 --output votes.txt
    """
    generator = registry().build(Generator, spec)  # type: ignore[type-abstract]
    check_writable(output)
    profile = draw(generator, seed)
    write(profile, output)
    say(
        f"Wrote {output}: {counted(len(profile.items), 'item')}, "
        f"{counted(profile.counts.sum(), 'ranking')}, {counted(len(profile.class_names), 'class')}."
    )
