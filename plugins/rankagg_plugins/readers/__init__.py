"""Built-in readers."""

from rankagg_core import Reader, hookimpl
from rankagg_plugins.readers.delimited import Delimited
from rankagg_plugins.readers.grimm import Grimm
from rankagg_plugins.readers.json import Json
from rankagg_plugins.readers.preflib import PrefLib
from rankagg_plugins.readers.text import Text
from rankagg_plugins.readers.workbook import Workbook


@hookimpl
def rankagg_readers() -> list[type[Reader]]:
    """A file's content is shown to them in this order, so the least choosy come last."""
    return [Workbook, PrefLib, Json, Grimm, Delimited, Text]
