"""The paper's algorithms and baselines, by name."""

from rankagg_core import hookimpl


@hookimpl
def rankagg_pipelines() -> dict[str, str]:
    return {
        "mmkt-conv": "pyomo+pivot",
        "mmsp-conv": "pyomo+sort",
        "min-mmkt-conv": "nearest+pyomo+pivot",
        "min-mmsp-conv": "nearest+pyomo+sort",
        "pick-rnd-perm": "pick-random",
        "pick-opt-perm": "pick-best",
        "min-pick-perm": "min-pick",
        "faslp-pivot": "pool+pyomo+random-pivot",
        "sp-matching": "pool+assignment",
    }
