"""Gene orders, as the GRIMM and MGR tools take them."""

import re

import attrs

from rankagg_core import Collector, Reader, Source

_CHROMOSOME_ENDS = ("$", "@", ";")


@attrs.frozen
class Grimm(Reader):
    """Gene orders: `>name`, then signed genes. Each genome is a class."""

    name = "grimm"
    extensions = (".grimm",)

    def recognises(self, source: Source) -> bool:
        return next((line for _, line in source.lines() if line[0] != "#"), "").startswith(">")

    def read(self, source: Source, found: Collector) -> None:
        genomes = _genomes(source)
        signed = joined = False
        for name, (number, tokens) in genomes.items():
            genes = [token for token in tokens if token not in _CHROMOSOME_ENDS]
            if not genes:
                raise source.error(f"the genome {name!r} has no genes. Add them.", number)
            signed |= any(gene.startswith("-") for gene in genes)
            joined |= tokens[: len(genes)] != genes
            order = [gene[1:] if gene[0] in "+-" else gene for gene in genes]
            found.add_order(order, place=number, class_name=name)
        found.note(
            f"read as gene orders{', without their signs' * signed}"
            f"{', with chromosomes joined end to end' * joined}."
        )


def _genomes(source: Source) -> dict[str, tuple[int, list[str]]]:
    """Each genome's first line and tokens."""
    genomes: dict[str, tuple[int, list[str]]] = {}
    tokens: list[str] = []
    for number, line in source.lines():
        content = line.partition("#")[0]
        if line.startswith(">"):
            name = content[1:].strip() or f"genome {len(genomes) + 1}"
            if name in genomes:
                raise source.error(f"a second genome is called {name!r}. Rename it.", number)
            tokens = []
            genomes[name] = number, tokens
        elif content and not genomes:
            raise source.error("genes come before any genome. Put a line '>name' first.", number)
        else:
            tokens += re.findall(r"[$@;]|[^\s,$@;]+", content.replace("−", "-"))
    return genomes
