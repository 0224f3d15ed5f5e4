"""A result as a LaTeX table."""

import re
from collections.abc import Sequence

import attrs

from rankagg_core import Result, Writer
from rankagg_plugins.writers._results import Columns, captions, stacked, typeset

_COMMANDS = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",  # babel makes it a shorthand in many languages.
    }
)
# Fonts join these doubled signs into dashes and quotes.
_LIGATURES = re.compile(r"([-',])(?=\1)")


@attrs.frozen
class Latex(Writer):
    """A result as a LaTeX tabular with booktabs rules, for \\input."""

    name = "latex"
    extensions = (".tex",)
    gives_way = True

    def write_result(self, result: Result) -> str:
        return _tabular(result.to_columns(), [result])

    def write_results(self, results: Sequence[Result]) -> str:
        return _tabular(stacked(results), results)


def _tabular(columns: Columns, results: Sequence[Result]) -> str:
    cells, numeric = typeset(columns, _escaped)
    header, *rows = (rf"{' & '.join(row)} \\" for row in cells)
    lines = [
        *(f"% {line}" for line in captions(results)),
        r"% This needs \usepackage{booktabs}.",
        rf"\begin{{tabular}}{{{''.join('r' if right else 'l' for right in numeric)}}}",
        r"\toprule",
        header,
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _escaped(text: str) -> str:
    if re.fullmatch(r"\d+–\d+", text):
        return text.replace("–", "--")
    return _LIGATURES.sub(r"\1{}", text.translate(_COMMANDS))
