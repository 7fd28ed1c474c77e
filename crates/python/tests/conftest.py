from pathlib import Path

import kinetempo
import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture
def fixtures():
    return ROOT / "fixtures"


@pytest.fixture
def arm(fixtures):
    return kinetempo.Robot.from_urdf(fixtures / "robots/arm6.urdf", tip="tool")


@pytest.fixture
def trapezoid():
    return kinetempo.plan([[0.0], [4.0]], velocity=1.0, acceleration=2.0)
