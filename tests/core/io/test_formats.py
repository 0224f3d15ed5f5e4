"""Which reader gets a file, packed or not."""

import gzip
import io
import tarfile

import pytest

from inputs import notes, read_as, refusal, spelled, workbook
from rankagg_core import PluginError, Reader, register
from rankagg_core._interfaces.reading import source as sources
from support import cli

VOTE = {"all": ["b > a"]}
BOOK = workbook({"s": [["voter", "a", "b"], ["x", 2, 1]]})
PACKED = gzip.compress(b"b > a")


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("v.txt.gz", b"b > a", {}),
        ("v.GMT.GZ", b"x\tna\tb\ta", {}),
        ("v.abif", b"1:b>a", {}),
        ("v.gz", "voter;a;b\r\nx;2;1".encode("utf-16"), {}),
        ("v.gz", b"1:b>a", {"format": "abif"}),
        ("v.gz", BOOK, {}),
        ("v.gz", BOOK, {"format": "xlsx"}),
    ],
    ids=range(7),
)
def test_gzip_goes_around_any_format(name, content, options):
    assert spelled(read_as(gzip.compress(content), name, **options)) == VOTE


def test_gzip_files_that_were_joined_and_a_guessed_encoding():
    profile = read_as(PACKED + gzip.compress(" > é".encode("cp1252")), "v.gz")
    assert spelled(profile) == {"all": ["b > a > é"]}
    assert "Windows-1252" in notes(profile)


def test_gzip_on_standard_input():
    assert (
        '[["b"], ["a"]]' in cli("solve", "-", "--pipeline", "borda", "--json", stdin=PACKED).stdout
    )


def _archive():
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("v.txt"))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "part"),
    [
        (PACKED[:-3], "cut off"),
        (PACKED[:-8] + bytes(8), "damaged"),
        (gzip.compress(b" "), "unpacked, is empty"),
        (gzip.compress(PACKED), "packed twice"),
        (_archive(), "tar archive"),
    ],
    ids=range(5),
)
def test_faulty_gzip_files(data, part):
    assert part in refusal(data, "v.txt.gz")


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(sources, "MOST_BYTES", 1000)
    large = gzip.compress(b"a > b\n" * 200)
    assert "v.gz: unpacked, it is past the limit" in refusal(large, "v.gz")
    assert "v.gz, unpacked, is past the limit" in refusal(large + PACKED, "v.gz")


class Mine(Reader):
    name = "mine"

    def read(self, source, found):
        packed = source.data.startswith(b"\x1f\x8b")
        found.add_order(["mine", "packed" if packed else "plain"])


@pytest.mark.usefixtures("fresh_registry")
class TestUsersReaders:
    @staticmethod
    def taken(content, name, **options):
        return spelled(read_as(content, name, **options))["all"][0]

    @pytest.mark.parametrize("ending", [".blt", ".trec", ".parquet", ".md"])
    def test_win_a_shared_ending(self, ending):
        register(type("Own", (Mine,), {"extensions": (ending,)}))
        assert self.taken("b > a", f"v{ending}") == "mine > plain"
        assert self.taken(PACKED, f"v{ending}.gz") == "mine > plain"

    def test_win_a_shared_name(self):
        register(type("Own", (Mine,), {"name": "abif"}))
        assert self.taken("1:b>a", "v.abif", format="abif") == "mine > plain"

    def test_keep_gzip_files_that_they_took_by_ending_content_or_name(self):
        register(Mine)
        assert self.taken(PACKED, "v.txt.gz") == "b > a"
        assert self.taken(PACKED, "v.txt.gz", format="mine") == "mine > packed"
        register(type("A", (Mine,), {"name": "a", "recognises": lambda _, s: s.data[0] == 0x1F}))
        assert self.taken(PACKED, "v.bin") == "mine > packed"
        register(type("B", (Mine,), {"name": "b", "extensions": (".gz",)}))
        assert self.taken(PACKED, "v.csv.gz") == "mine > packed"

    def test_keep_files_that_they_know_by_content_from_new_built_ins_only(self):
        register(type("Own", (Mine,), {"recognises": lambda _, source: "b" in source.text}))
        assert self.taken("1:b>a", "v.abif") == "mine > plain"
        assert self.taken("1:c>a", "v.abif") == "c > a"
        assert self.taken("voter,a,b\nx,2,1", "v.csv") == "b > a"

    def test_that_look_for_text_let_binary_files_pass(self):
        register(type("Own", (Mine,), {"recognises": lambda _, source: "b" in source.text}))
        assert self.taken(BOOK, "download") == "b > a"

    def test_are_named_if_they_crash_on_an_unpacked_file(self):
        register(type("Own", (Mine,), {"extensions": (".own",), "read": lambda *_: 1 / 0}))
        with pytest.raises(PluginError, match=r"^mine \(from .*ZeroDivisionError"):
            read_as(PACKED, "v.own.gz")
