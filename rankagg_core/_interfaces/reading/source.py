"""One input file, as a reader sees it."""

import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import nullcontext
from functools import cached_property
from pathlib import Path
from typing import IO

import attrs

from rankagg_core._support.decoding import FALLBACK_ENCODING, choose_encoding, decode
from rankagg_core._support.errors import InputError
from rankagg_core._support.limits import MOST_BYTES
from rankagg_core._support.wording import quoted

_STANDARD_INPUT = "standard input"
_BLOCK_BYTES = 2**24
_GZIP = b"\x1f\x8b\x08"
_BEST_RATIO = 1032  # That gzip can reach.
_TAR_MARK_AT = 257


@attrs.frozen(slots=False)
class Source:
    r"""A file's name and content.

    >>> list(Source("votes.txt", b"a > b\r\n\r\n b > a").lines())
    [(1, 'a > b'), (3, 'b > a')]
    """

    name: str
    data: bytes = attrs.field(repr=False)
    encoding: str | None = attrs.field(default=None, kw_only=True)
    """The encoding that the user named."""
    sheet: str | None = attrs.field(default=None, kw_only=True)
    """The part of the file that the user chose, for formats that have several."""

    @property
    def unpacked(self) -> "Source":
        """The file inside, under the same name, if this one is packed with gzip; else itself."""
        return self._inside if is_packed(self) else self

    @cached_property
    def _inside(self) -> "Source":
        # The last four bytes state the size. One of 4 GiB or more wraps, and is met by unpacking.
        if MOST_BYTES < int.from_bytes(self.data[-4:], "little") <= _BEST_RATIO * len(self.data):
            raise self.error(
                f"unpacked, it is past the limit of {MOST_BYTES // 2**30} GiB, unless it was cut "
                "off. Give repeated rankings once with a count, or fetch the file again."
            )
        try:
            data = _limited(gzip.GzipFile(fileobj=io.BytesIO(self.data)))
        except (OSError, EOFError, zlib.error):
            raise self.error("this gzip file is damaged or cut off. Fetch it again.") from None
        data = _usable(f"{self.name}, unpacked,", data)
        if data.startswith(_GZIP):
            raise self.error("it is packed twice. Unpack it once.")
        if data.startswith((b"ustar\0", b"ustar  \0"), _TAR_MARK_AT):
            raise self.error("this is a tar archive. Unpack it, and name the files in it.")
        return attrs.evolve(self, data=data)

    @cached_property
    def text(self) -> str:
        r"""The unpacked and decoded content, with `\n` for every line end."""
        if is_packed(self):
            return self.unpacked.text
        return decode(self.data, self.name, self.encoding)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that isn't blank, without outer spaces, after its number."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if stripped := line.strip():
                yield number, stripped

    def error(self, message: str, place: int | str | None = None) -> InputError:
        """An error that names the file, and a line by its number or any other place in words."""
        return InputError(f"{locate(self.name, place)}: {message}")


def is_packed(source: Source) -> bool:
    """Whether the file is packed with gzip, whatever its name."""
    return source.data.startswith(_GZIP)


def locate(name: str, place: int | str | None) -> str:
    """`votes.txt, line 3`."""
    if place is None:
        return name
    return f"{name}, line {place}" if isinstance(place, int) else f"{name}, {place}"


def load(path: str | os.PathLike[str], encoding: str | None, sheet: str | None) -> Source:
    """Read a file, or standard input for `-`."""
    name = _STANDARD_INPUT if os.fspath(path) == "-" else os.fspath(path)
    try:
        data = _content(path)
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder. Name the files in it.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{name} cannot be read: {reason}. Check the path.") from None
    return Source(name, _usable(name, data), encoding=encoding, sheet=sheet)


def _usable(name: str, data: bytes | None) -> bytes:
    if data is None:
        raise InputError(
            f"{name} is past the limit of {MOST_BYTES // 2**30} GiB. "
            "Give repeated rankings once with a count."
        )
    if not data.strip():
        raise InputError(f"{name} is empty. Give it a ranking, such as: a > b > c")
    return data


def encoding_notes(source: Source) -> list[str]:
    """Say so if the text was decoded on a guess, with a word that shows whether it was right."""
    source = vars(source).get("_inside", source)
    guessed = "text" in vars(source) and source.encoding is None
    if not (guessed and choose_encoding(source.data, None) == FALLBACK_ENCODING):
        return []
    word = re.search(r"[a-zA-Z]{0,20}[^\x00-\x7f][^\s,;]{0,20}", source.text)
    return [
        f"{source.name} is not UTF-8, and was read as Windows-1252. "
        f"If {quoted(word[0] if word else '')} looks wrong, set --encoding."
    ]


def _content(path: str | os.PathLike[str]) -> bytes | None:
    """The bytes, or None if there are too many."""
    piped = os.fspath(path) == "-"
    if not piped and Path(path).stat().st_size > MOST_BYTES:
        return None
    with nullcontext(sys.stdin.buffer) if piped else Path(path).open("rb") as stream:
        return _limited(stream)


def _limited(stream: IO[bytes] | gzip.GzipFile) -> bytes | None:
    blocks, size = [], 0
    while size <= MOST_BYTES and (block := stream.read(_BLOCK_BYTES)):
        blocks.append(block)
        size += len(block)
    return b"".join(blocks) if size <= MOST_BYTES else None
