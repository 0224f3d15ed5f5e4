"""The machinery behind `auto`, `exact`, `prox`, `assignment` and `local-search`.

Most modules here import numba, so components import them only once they run.

Effort is counted in *work*, an estimate of nanoseconds that depends on the data alone. The clock
only ever stops a search, so the same seed gives the same ranking on a slow machine and a fast one.
"""
