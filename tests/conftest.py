from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import Workshop

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public data beside the checkout. Tests that use it skip where it is absent."""
    if not (SHARED / "data").is_dir():
        pytest.skip("../shared is absent")
    return SHARED


@pytest.fixture
def draw(tmp_path):
    return Workshop(tmp_path)


@pytest.fixture
def here(draw, monkeypatch):
    """As `draw`, with its folder as the working one."""
    monkeypatch.chdir(draw.folder)
    return draw


def pytest_make_parametrize_id(val, argname):
    """Bytes make poor names, and gzip's hold the time, on which parallel workers would disagree."""
    return argname if isinstance(val, bytes) else None
