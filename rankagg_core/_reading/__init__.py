"""From files and Python objects to a profile.

A reader parses a `Source` into a `Collector`. Its orders, or its table, become `RawRankings`.
`assemble` then matches labels, forms classes and applies the policy for unranked items.
"""

from rankagg_core._reading.decoding import decode
from rankagg_core._reading.files import read, read_split
from rankagg_core._reading.options import ReadOptions

__all__ = ["ReadOptions", "decode", "read", "read_split"]
