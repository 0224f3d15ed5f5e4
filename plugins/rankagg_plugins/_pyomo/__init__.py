"""The paper's programs as Pyomo models. Only `costs` may import numba: the rest runs in a worker."""
