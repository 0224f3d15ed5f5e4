"""The paper's programs as Pyomo models. What the worker process runs must not import numba."""
