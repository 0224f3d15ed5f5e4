"""A result as JSON."""

import json
import textwrap
from collections.abc import Sequence

import attrs

from rankagg_core import Result, Writer


@attrs.frozen
class Json(Writer):
    """A result with the keys of --json, one to a line."""

    name = "json"
    extensions = (".json",)
    gives_way = True

    def write_result(self, result: Result) -> str:
        lines = (
            f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
            for key, value in result.to_dict().items()
        )
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def write_results(self, results: Sequence[Result]) -> str:
        objects = ",\n".join(self.write_result(result).rstrip() for result in results)
        return f"[\n{textwrap.indent(objects, '  ')}\n]\n"
