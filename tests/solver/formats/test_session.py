import json
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import issparse

from solver.base.errors import InputError
from solver.formats.reading import read
from solver.formats.sessions import session as sessions
from solver.formats.sessions.session import Session, save_session
from solver.methods.choice import run
from solver.model.binding import Sides
from solver.model.problem import Notice, Problem
from solver.model.result import Certificate
from solver.model.settings import Limit, Settings
from tests.solver.formats.samples import MODEL, codes

# The paper's example with c3 limited to 0.95, solved. Every later version must open this file as it is.
VERSION_1 = Path(__file__).with_name("version-1.imolp")

EVERY_SETTING = Settings(
    norm=np.inf,
    measure="percent",
    shortfall={"*": "1%", "Waste": 0.5},
    tolerance=1e-5,
    epsilon=0.1,
    time_limit=np.inf,
    skip_phase_1=True,
    limits={"Profit": Limit(10, percent=True), "Waste": Limit(0.1)},
    costs={"Waste": 1 / 3},
    relative=True,
    spread=True,
    variable_weights={"chairs": 2},
    ranges={("Profit", "chairs"): (-np.inf, 50)},
    locked_coefficients=frozenset({("Waste", "tables"), ("Waste", "chairs")}),
    keep_zeros=True,
    keep_signs=True,
)


# Opening computes these anew, and the last bit of a matrix product depends on the processor.
RECOMPUTED = {Certificate: ("lower", "upper"), Sides: ("values", "slack")}


class Near:
    def __init__(self, value):
        self.value = value

    def __eq__(self, other):
        return self.value == pytest.approx(other.value, rel=1e-12, abs=1e-12)


def bits(value):
    """Every field of every part, so that one which the format forgets fails a test."""
    if is_dataclass(value):
        recomputed = RECOMPUTED.get(type(value), ())
        parts = {field.name: getattr(value, field.name) for field in fields(value)}
        return {name: Near(part) if name in recomputed else bits(part) for name, part in parts.items()}
    if issparse(value):
        return value.shape, value.indptr.tolist(), value.indices.tolist(), bits(value.data)
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype, value.tobytes()
    if isinstance(value, tuple):
        return tuple(map(bits, value))
    return value.hex() if isinstance(value, float) else value


@pytest.fixture
def reopened(tmp_path):
    def reopen(session):
        save_session(session, tmp_path / "work.imolp")
        return read(tmp_path / "work.imolp")

    return reopen


@pytest.fixture
def edited(saved):
    """The version-1 sample with one value replaced."""

    def edit(path, value):
        document = part = json.loads(VERSION_1.read_text())
        *parents, last = [int(key) if key.isdigit() else key for key in path.split(".")]
        for key in parents:
            part = part[key]
        part[last] = value
        return saved(json.dumps(document), "edited.imolp")

    return edit


def test_a_model_and_every_setting_round_trip_bit_for_bit(reopened):
    assert all(getattr(EVERY_SETTING, f.name) != getattr(Settings(), f.name) for f in fields(Settings))
    problem = replace(MODEL, offsets=np.array([-0.0, 5e-324]), notices=(Notice("relaxation", "木 \ud800"),))
    session = Session(problem, EVERY_SETTING)
    assert bits(reopened(session)) == bits(session)


@pytest.mark.parametrize(
    "options",
    [
        {}, {"norm": 1, "skip_phase_1": True}, {"epsilon": 10}, {"limits": {"c3": 0.95}}, {"spread": True},
        {"keep_signs": True}, {"limits": dict.fromkeys(["c1", "c2", "c3"], 0.01)},
        {"limits": dict.fromkeys(["c1", "c2", "c3"], 0)},
    ],
)  # fmt: skip
def test_a_result_round_trips_bit_for_bit(reopened, example, options):
    session = Session(example, Settings(**options), run(example, Settings(**options)))
    again = reopened(session)
    assert bits(again) == bits(session)
    assert again.result.problem is again.problem


def test_long_arrays_round_trip_bit_for_bit(reopened):
    random = np.random.default_rng(1)
    problem = Problem.from_arrays(
        random.normal(size=(2, 400)), random.normal(size=(300, 400)), np.zeros(300), np.zeros(400)
    )
    session = Session(problem, Settings(), run(problem, Settings()))
    assert bits(reopened(session)) == bits(session)


def test_an_outdated_result_keeps_its_own_model_and_settings(reopened, example):
    session = Session(example.with_point([10, 3]), Settings(norm=1), run(example, Settings()))
    assert bits(reopened(session)) == bits(session)


def test_version_1_still_opens():
    session = read(VERSION_1)
    assert session.settings == Settings(limits={"c3": 0.95})
    assert session.problem.point.tolist() == [8, 7]
    assert session.result.verified and session.result.rho == pytest.approx(1.0039676)


def test_version_2_still_opens():
    session = read(VERSION_1.with_name("version-2.imolp"))
    assert session.settings == Settings(measure="percent", shortfall="1%", time_limit=30)
    assert session.problem.integer.all() and session.problem.objective_units == ("k€", "t")
    assert session.result.verified and session.result.rho == pytest.approx(0.9377778)


def test_an_older_version_passes_through_the_migrations(monkeypatch):
    monkeypatch.setattr(sessions, "MIGRATIONS", (lambda document: document | {"result": None},))
    monkeypatch.setattr(sessions, "VERSION", 2)
    assert read(VERSION_1).result is None


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("result.rho", 0.5), ("result.changes.0.rho", 0.5), ("result.modified_objectives.0", 9),
        ("problem.point.0", 7), ("problem.point.0", 70), ("settings.norm", 1),
        ("result.support.weights.0", "nan"),
    ],
)  # fmt: skip
def test_a_stored_result_that_no_longer_holds_is_unverified(edited, path, value):
    assert not read(edited(path, value)).result.verified


def test_a_result_that_cannot_be_checked_does_not_cost_the_model(edited):
    session = read(edited("settings.costs", [["unknown", 2]]))
    assert (session.result, codes(session.problem.notices)) == (None, ["result_dropped"])


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("version", 3, "newer version of IMOLP"),
        ("format", "other", "not an IMOLP session"),
        ("problem.objectives", [1, 2], '"problem.objectives" has the wrong length'),
        ("problem.lower", {"base64": ["not base64"]}, '"problem.lower" is not valid base64'),
        ("problem.maximize.0", "no", '"problem.maximize" is not true or false'),
        ("problem.constraints.indices.0", 2, "entries outside the matrix"),
        ("problem.constraints.indptr.1", 7, "entries outside the matrix"),
        ("settings.norm", 0.5, "at least 1"),
        ("result.changes.0.objective", 7, "wrong objective"),
        ("result.support", None, "does not agree with its status"),
    ],
)
def test_a_damaged_or_newer_session_gets_a_clear_message(edited, path, value, message):
    with pytest.raises(InputError, match=message):
        read(edited(path, value))


def test_a_session_cut_short_gets_a_clear_message(saved):
    with pytest.raises(InputError, match="damaged or cut short"):
        read(saved(VERSION_1.read_text()[:900], "cut.imolp"))


def test_another_plan_replaces_the_result_and_keeps_the_settings(saved):
    session = read(VERSION_1, point=saved("10\n3\n", "plan.txt"))
    assert (session.problem.point.tolist(), session.result, list(session.settings.limits)) == (
        [10, 3],
        None,
        ["c3"],
    )
