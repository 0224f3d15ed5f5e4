"""Gene lists in GSEA's Gene Matrix Transposed format."""

import re

import attrs

from rankagg_core import Collector, Reader, Source
from rankagg_plugins.readers._shared import NUMBER, by_score

# Enrichr writes a gene's weight after a comma.
_WEIGHTED = re.compile(rf"([^,]++),({NUMBER})")
# A ranking of this many genes is in alphabetical order by chance once in 40,320 times.
_SURELY_SORTED = 8


@attrs.frozen
class Gmt(Reader):
    """GMT gene lists: a name, a description and the genes, best first, between tabs."""

    name = "gmt"
    extensions = (".gmt",)
    gives_way = True

    ranked: bool = False
    """Whether lists in alphabetical order are rankings all the same."""

    def read(self, source: Source, found: Collector) -> None:
        alphabetical, longest = True, 0
        for number, line in enumerate(source.text.split("\n"), 1):
            cells = [cell.strip().strip('"') for cell in line.split("\t")]
            if not any(cells) or (cells[0].startswith("#") and not any(cells[2:])):
                continue
            if len(cells) == 1:
                raise source.error(
                    "put tabs between a list's name, its description and its genes.", number
                )
            genes = list(filter(None, cells[2:]))
            while genes[-1:] == ["NA"]:  # R pads the shorter lists so.
                genes.pop()
            weighted = list(filter(None, map(_WEIGHTED.fullmatch, genes)))
            if weighted and len(weighted) == len(genes):
                order = by_score((match[1], float(match[2])) for match in weighted)
                found.add_order(order, place=number, voter=cells[0])
                continue
            found.add_order(genes, place=number, voter=cells[0])
            alphabetical &= genes in (sorted(genes), sorted(genes, key=str.casefold))
            longest = max(longest, len(genes))
        if alphabetical and longest >= _SURELY_SORTED and not self.ranked:
            raise source.error(
                "every list is in alphabetical order, so these look like sets and not rankings. "
                "If the first gene is the best, set --format gmt:ranked=true."
            )
        found.note("read each gene list as a ranking. GMT does not say whether a list is one.")
