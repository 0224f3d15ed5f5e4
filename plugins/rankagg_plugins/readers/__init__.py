"""Built-in readers."""

from rankagg_core import Reader, hookimpl
from rankagg_plugins.readers.abif import Abif
from rankagg_plugins.readers.blt import Blt
from rankagg_plugins.readers.buckets import Buckets
from rankagg_plugins.readers.cvotes import Cvotes
from rankagg_plugins.readers.delimited import Delimited
from rankagg_plugins.readers.gmt import Gmt
from rankagg_plugins.readers.grimm import Grimm
from rankagg_plugins.readers.json import Json
from rankagg_plugins.readers.lolib import Lolib
from rankagg_plugins.readers.markdown import Markdown
from rankagg_plugins.readers.parquet import Parquet
from rankagg_plugins.readers.preflib import PrefLib
from rankagg_plugins.readers.text import Text
from rankagg_plugins.readers.trec import Trec
from rankagg_plugins.readers.workbook import Workbook


@hookimpl
def rankagg_readers() -> list[type[Reader]]:
    """A file's content is shown to them in this order, so the least choosy come last."""
    return [
        Workbook,
        Parquet,
        PrefLib,
        Cvotes,
        Blt,
        Lolib,
        Trec,
        Abif,
        Buckets,
        Json,
        Markdown,
        Grimm,
        Gmt,
        Delimited,
        Text,
    ]
