import pytest

from abacist.text.decoding import NotText, decode

TEXT = "constant fee : nat = 3 // café\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_text_is_read_and_written_back_as_it_was(encoding):
    data = TEXT.encode(encoding)
    decoded = decode(data)
    assert decoded.text == TEXT
    assert decoded.encode(decoded.text) == data


def test_binary_data_is_refused():
    with pytest.raises(NotText, match="binary"):
        decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
