import gc
import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=600)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


def pytest_configure(config):
    """Start from a cold cache, which the workers of one run share, and leave the user's alone."""
    os.environ["MPLBACKEND"] = "Agg"
    if "SEMIRING_CACHE_DIR" not in os.environ:
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        os.environ["SEMIRING_CACHE_DIR"] = folder.name
        config.add_cleanup(folder.cleanup)


def pytest_collection_finish():
    """Numba and Hypothesis make much garbage, and each collection would visit all the imports."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setenv("SEMIRING_COMPILE", "always")


@pytest.fixture
def interpreted(monkeypatch):
    monkeypatch.setenv("SEMIRING_COMPILE", "never")


@pytest.fixture(params=["interpreted", pytest.param("compiled", marks=pytest.mark.slow)])
def either_way(request):
    request.getfixturevalue(request.param)
