"""What the writers of results share."""

from collections.abc import Callable

from rankagg_core import Result, Writer


def proof_line(result: Result) -> str:
    """The distance, the cost and the bound, for a comment or a caption."""
    cost, bound = map(Writer.as_number, (result.objective, result.lower_bound))
    return f"{Writer.as_line(result.distance)}: worst cost {cost}, lower bound {bound}"


def typeset(result: Result, escape: Callable[[str], str]) -> tuple[list[list[str]], list[bool]]:
    """The header and the rows as escaped text, and whether each column holds numbers."""
    columns = result.to_columns()
    rows = [[name.replace("_", " ") for name in columns], *zip(*columns.values(), strict=True)]
    cells = [[escape(Writer.as_line(str(cell))) for cell in row] for row in rows]
    return cells, [name != "item" for name in columns]
