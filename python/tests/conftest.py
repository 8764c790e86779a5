import numpy as np
import pytest


def pytest_configure(config):
    # A warning that a test does not expect is a fault.
    config.addinivalue_line("filterwarnings", "error")


@pytest.fixture(scope="session")
def large():
    """Columns of a graph that is too large to be solved at once."""
    random = np.random.default_rng(1)
    return random.integers(5000, size=30_000), random.integers(5000, size=30_000), random.integers(1, 10**6, 30_000)
