"""rankagg: the ranking that is fairest to the worst-off group, with a proof of how good it is.

The names in `__init__.pyi`, `rankagg_core.plots` and `rankagg_core.testing` are the whole public
API. Each is imported on first use, so that `rankagg --help` and worker processes start quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
