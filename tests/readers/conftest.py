import pytest

from tests.readers.text_support import Reader


@pytest.fixture
def reader(tmp_path):
    return Reader(tmp_path)
