import codecs
import zlib

import pytest

from inputs import notes, read_as, refusal
from rankagg_core import InputError
from rankagg_core._support.decoding import decode

TEXT = "Café > Zürich\nZürich > Café\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_need_no_option(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding), "f") == TEXT


def test_a_guessed_code_page_is_noted_and_can_be_named():
    data = "чай > кофе".encode("cp1251")
    assert "If '÷àé' looks wrong, set --encoding" in notes(read_as(data, "v.txt"))
    named = read_as(data, "v.txt", encoding="cp1251")
    assert (named.items, named.notes) == (("чай", "кофе"), ())


def test_a_byte_order_mark_outranks_the_option():
    assert decode(codecs.BOM_UTF8 + TEXT.encode(), "f", "cp1251") == TEXT


def test_a_stray_byte_in_utf8_is_refused_at_its_line():
    with pytest.raises(InputError, match=r"f, line 3.*--encoding"):
        decode(TEXT.encode() + b"Caf\xe9", "f")


@pytest.mark.parametrize(
    "data", [zlib.compress(TEXT.encode()), bytes(range(256)), b"a > \0b, and on"]
)
def test_binary_data_is_refused(data):
    assert "binary" in refusal(data)


@pytest.mark.parametrize("data", [b"", b" \n\n", codecs.BOM_UTF8])
@pytest.mark.parametrize("name", ["v.csv", "v.txt", "v.json", "v.soc", "v.grimm", "v.xlsx"])
def test_an_empty_file_is_refused(name, data):
    assert refusal(data, name).startswith(name)
