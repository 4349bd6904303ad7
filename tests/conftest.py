import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# A shell that starts the tests in the background makes them ignore Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real models and their right answers, which is not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("../shared is absent")
    return SHARED


@pytest.fixture
def example():
    """Example 1 of the paper."""
    from solver.model.problem import Problem

    return Problem.from_arrays(
        [[-6, -1.5], [-3, 0.5], [2, 1.5]],
        [[-2, -1], [-3, -4], [-1, 0], [0, -1], [1, 0], [0, 1]],
        [-23, -52, -10, -10, 0, 0],
        [8, 7],
    )
