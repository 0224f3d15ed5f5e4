"""Optional dependencies."""

from importlib.util import find_spec

from rankagg_core._errors import InputError


def require_extra(extra: str, *modules: str) -> None:
    """Name the install command if one of an extra's top-level modules is missing."""
    missing = [module for module in modules if find_spec(module) is None]
    if missing:
        raise InputError(
            f"This needs the {extra!r} extra. In the rankagg checkout, run "
            f'pip install ".[{extra}]", or anywhere: pip install {" ".join(missing)}'
        )
