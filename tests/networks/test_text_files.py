import codecs
import gzip
import tomllib

import pytest
from network_samples import save

from fimevo.support import memory, text
from fimevo.support.errors import InputError
from fimevo.support.text import read_text

LAYER = 'k = 3\ngroup = "région"\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"]
)
def test_a_layer_reads_the_same_however_it_was_saved(tmp_path, encoding, end):
    path = save(tmp_path, "layer.toml", LAYER.replace("\n", end).encode(encoding))
    assert tomllib.loads(read_text(path)) == {"k": 3, "group": "région"}


def test_gzip_is_told_by_content(tmp_path):
    assert read_text(save(tmp_path, "plain.txt", gzip.compress(LAYER.encode()))) == LAYER


def test_marks_of_joined_files_and_the_dos_end_are_dropped(tmp_path):
    assert read_text(save(tmp_path, "f", (codecs.BOM_UTF8 + b"a\n") * 2 + b"\x1a")) == "a\na\n"


def test_a_guessed_code_page_is_announced_and_a_given_one_is_not(tmp_path, caplog):
    words = "Иван,Москва\nМария,Новосибирск\nСергей,Владивосток\n"  # noqa: RUF001
    path = save(tmp_path, "f", words.encode("cp1251"))
    assert read_text(path, "cp1251") == words
    assert not caplog.text
    assert read_text(path) == words
    assert "read as cp1251, which gives 'Иван'" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a text file"),
        (gzip.compress(b"a,b\n" * 99)[:-12], "damaged gzip"),
        ("é,è\nà,ü\n".encode() + b"\xff,b\n", "line 3 is not valid utf-8"),
    ],
    ids=["binary", "cut gzip", "damaged UTF-8"],
)
def test_what_is_not_text_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_text(save(tmp_path, "f", content))


def test_a_missing_file_a_folder_and_an_unknown_encoding_are_named(tmp_path):
    with pytest.raises(InputError, match=r"nowhere\.csv: no such file"):
        read_text(tmp_path / "nowhere.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="unknown encoding 'klingon'"):
        read_text(save(tmp_path, "f", "a"), "klingon")


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(save(tmp_path, "f", "a" * 11))


def test_an_archive_that_expands_too_far_is_refused(tmp_path):
    with pytest.raises(InputError, match="unpacks to more than 200 times"):
        read_text(save(tmp_path, "f.gz", gzip.compress(b"a" * 2**20) * 60))


def test_a_file_that_cannot_fit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_free_memory", lambda: 10**8)
    with (tmp_path / "f").open("wb") as file:
        file.truncate(10**8)
    with pytest.raises(InputError, match=r"needs about 0\.4 GB"):
        read_text(tmp_path / "f")
