"""A result as JSON."""

import json

from rankagg_core._result import Result


def result_as_json(result: Result) -> str:
    """The keys of `--json`, one to a line."""
    lines = (
        f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
        for key, value in result.to_dict().items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"
