"""The one text decoder, as specs, data files and Circos configurations use it."""

import pytest

from circspec.common.encoding import decode, detect_encoding, guess_encoding
from circspec.diagnostics import Log
from circspec.spec.loader import load_file


def title_of(folder, content):
    path = folder / "spec.yaml"
    path.write_bytes(content)
    return load_file(path, Log()).value["title"].value


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_an_encoding_is_found_and_its_byte_order_mark_removed(encoding):
    text = "title: Génome – 5 µm\n"
    raw = text.encode(encoding)
    assert decode(raw, detect_encoding(raw)) == decode(raw, guess_encoding(raw)) == text


def test_a_data_file_may_mix_utf8_and_the_fallback():
    assert decode("é\n".encode() + "ü\n".encode("cp1252"), None) == "é\nü\n"


def test_a_zero_byte_at_the_start_does_not_make_a_binary_file_text():
    assert detect_encoding(b"\0\1\2\3\0\0\4\5") is None


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_a_spec_in_utf16_needs_no_byte_order_mark_even_if_it_is_mostly_chinese(tmp_path, encoding):
    title = "一个基因组的环形图" * 5
    assert title_of(tmp_path, f"title: {title}\n".encode(encoding)) == title


def test_a_spec_has_one_encoding_throughout(tmp_path):
    title = "ÉTÉ… été"  # in Windows-1252, the two bytes of "É…" are also valid UTF-8
    assert title_of(tmp_path, f"title: {title}\n".encode("cp1252")) == title


def test_the_text_of_a_spec_is_not_normalized(tmp_path):
    title = "e\u0301\u00a0a\u200bb"
    assert title_of(tmp_path, f"title: {title}\n".encode()) == title
