import gc
import tracemalloc
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

from imolp_gui.state.document import Document
from imolp_gui.state.operations import State, set_coefficients, set_values
from imolp_gui.state.restrictions import restrict_coefficients
from imolp_gui.state.structure import KINDS, delete, insert, names, rename
from solver.base.errors import InputError
from solver.model.problem import Problem
from solver.model.settings import Limit, Settings

RESTRICTED = Settings(
    limits={"c1": Limit(1), "c3": Limit(0)},
    costs={"c1": 2},
    variable_weights={"x2": 3},
    ranges={("c1", "x2"): (-2, 0)},
    locked_coefficients=frozenset({("c2", "x1"), ("c1", "x1")}),
)


def content(state):
    values = (getattr(state.problem, field.name) for field in fields(Problem))
    dense = (value.toarray() if isinstance(value, csr_array) else value for value in values)
    return [np.asarray(value).tolist() for value in dense], state.settings


@given(seed=st.integers(0, 10**6))
def test_any_edits_agree_with_dense_arrays_and_undo_and_redo_exactly(example, seed):
    random, document = np.random.default_rng(seed), Document(State(example, RESTRICTED), "")
    dense, contents = example.constraints.toarray(), [content(document.state)]
    for step in range(12):
        kind = KINDS[random.integers(3)]
        count, axis = len(names(document.problem, kind)), {"constraint": 0, "variable": 1}.get(kind)
        chosen = random.permutation(count)[: random.integers(1, max(count, 2))]
        match random.integers(4) if count > 1 else 0:
            case 0:
                position = random.integers(count + 1)
                document.edit("", insert(kind, position, 2))
                dense = dense if axis is None else np.insert(dense, [position] * 2, 0, axis)
            case 1:
                document.edit("", delete(kind, chosen))
                dense = dense if axis is None else np.delete(dense, chosen, axis)
            case 2:
                document.edit("", rename(kind, {chosen[0]: f"new {step}"}))
            case 3:
                top, columns = random.integers(len(dense)), random.permutation(dense.shape[1])[:2]
                block = random.integers(0, 2, (len(dense) - top, len(columns))) * (step + 0.5)
                block[0, 0] = step + 100
                document.edit("", set_coefficients(top, columns, csr_array(block)))
                dense[top:, columns] = block
        assert document.problem.constraints.toarray().tolist() == dense.tolist()
        assert document.problem.constraints.nnz == np.count_nonzero(dense)
        contents.append(content(document.state))
    for expected in reversed(contents[:-1]):
        document.history.undo()
        assert content(document.state) == expected
    assert not document.unsaved
    for expected in contents[1:]:
        document.history.redo()
        assert content(document.state) == expected


def test_settings_follow_a_swap_of_names(example):
    (_, settings), _ = rename("objective", {0: "c3", 2: "c1"})(State(example, RESTRICTED))
    assert settings.limits == {"c3": Limit(1), "c1": Limit(0)}
    assert settings.costs == {"c3": 2}
    assert settings.ranges == {("c3", "x2"): (-2, 0)}
    assert settings.locked_coefficients == {("c2", "x1"), ("c3", "x1")}


def test_deleting_a_variable_drops_only_its_settings(example):
    (_, settings), _ = delete("variable", [1])(State(example, RESTRICTED))
    assert settings == replace(RESTRICTED, variable_weights={}, ranges={})


@pytest.mark.parametrize(
    ("operation", "message"),
    [
        (delete("variable", [0, 1]), "at least one variable"),
        (rename("variable", {0: "x2"}), 'Two variables are named "x2"'),
        (rename("constraint", {0: " "}), "cannot be empty"),
        (restrict_coefficients([("c1", "x1")], ends=(1, 0)), "is empty"),
        (restrict_coefficients([("c1", "x1")], ends=(0, 1)), '"x1" in "c1"'),
    ],
)
def test_a_refused_edit_changes_nothing(example, operation, message):
    document = Document(state := State(example, RESTRICTED), "")
    with pytest.raises(InputError, match=message):
        document.edit("", operation)
    assert document.state is state
    assert not document.history.canUndo()


def test_the_history_holds_changes_and_not_copies():
    problem = Problem.from_arrays(np.ones((200, 500)), np.ones((200, 500)), np.zeros(200), np.ones(500))
    document = Document(State(problem, Settings()), "")
    tracemalloc.start()
    for step in range(20):
        document.edit("", set_values("objectives", (slice(step, step + 1), [0]), 2.0))
        document.edit("", set_coefficients(step, np.array([3]), csr_array([[2.0]])))
        document.edit("", delete("constraint", [100]))
    gc.collect()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    one_model = problem.objectives.nbytes + problem.constraints.nnz * 16
    assert held < 1.5 * one_model


def test_work_that_was_edited_during_a_save_stays_unsaved(example, tmp_path):
    document = Document(saved := State(example, Settings()), "")
    document.edit("", set_values("point", [0], 1.0))
    document.mark_saved(saved, tmp_path / "a.imolp")
    assert document.unsaved
