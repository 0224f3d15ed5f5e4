"""Optional dependencies."""

from importlib.util import find_spec

from rankagg_core._support.errors import InputError

EXTRA_OF = {
    "python_calamine": "excel",
    "pyarrow": "parquet",
    "jinja2": "report",
    "matplotlib": "report",
    "distributed": "cluster",
}
"""The extra that each optional top-level module comes with."""


def require_modules(*modules: str) -> None:
    """Name the install command if one of these modules, all of one extra, is missing."""
    if missing := [module for module in modules if find_spec(module) is None]:
        raise missing_extra(*missing)


def missing_extra(*modules: str) -> InputError:
    """The error for modules of one extra that are not installed."""
    extra, packages = EXTRA_OF[modules[0]], " ".join(modules).replace("_", "-")
    return InputError(
        f"This needs the {extra!r} extra. In the rankagg checkout, run "
        f'pip install ".[{extra}]", or anywhere: pip install {packages}'
    )
