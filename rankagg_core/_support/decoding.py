"""The one place where bytes become text."""

import codecs
import re

from rankagg_core._support.errors import InputError

FALLBACK_ENCODING = "cp1252"

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A))]
_SAMPLE_BYTES = 4096


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    r"""Decode a text file, and end its lines with `\n`. `name` is for errors.

    >>> decode("a > b\r\n".encode("utf-16"), "votes.txt")
    'a > b\n'
    """
    chosen = choose_encoding(data, encoding)
    try:
        text = data.decode(chosen)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode("latin-1")
        _refuse_binary(data[:_SAMPLE_BYTES].decode("latin-1") * ("utf" not in chosen), name)
        raise InputError(
            f"{name}, line {_last_line(before)}: this is not {chosen} text. Save the file as "
            "UTF-8, or name its encoding, as in --encoding shift-jis."
        ) from None
    # Files that were joined end to end keep a mark at each joint, and DOS ends a file with ^Z.
    text = _with_newlines(text).replace("\n\ufeff", "\n").lstrip("\ufeff").rstrip("\x1a")
    _refuse_binary(text, name)
    return text


def choose_encoding(data: bytes, encoding: str | None) -> str:
    """The encoding that the file's mark names, or else the one given, or else the likeliest."""
    for mark, marked in _MARKS.items():
        if data.startswith(mark):
            return marked
    if encoding is not None:
        return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 10 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # A file that is mostly UTF-8 is damaged or mixed, and a code page would garble the rest.
    text = data.decode(errors="replace")
    faults = text.count("\ufffd") - data.count("\ufffd".encode())
    accented = len(text) - len(text.encode("ascii", errors="ignore"))
    return "utf-8" if 2 * faults <= accented else FALLBACK_ENCODING


def _with_newlines(text: str) -> str:
    return re.sub("\r\r?\n|\r", "\n", text) if "\r" in text else text


def _last_line(text: str) -> int:
    return _with_newlines(text.replace("\0", "")).count("\n") + 1


def _refuse_binary(text: str, name: str) -> None:
    if found := [at for at in map(text.find, _CONTROLS) if at >= 0]:
        raise InputError(
            f"{name}, line {_last_line(text[: min(found)])}: this is binary data, not text. "
            "Unpack the file if it is compressed, or export it as CSV or xlsx."
        )
