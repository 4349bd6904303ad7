"""The check of what a user's program passes in."""

from solver.base.errors import InputError


def require(value: object, kind: type) -> None:
    if not isinstance(value, kind):
        source = "solver.solve" if kind.__name__ == "Result" else "solver.load or Problem.from_arrays"
        raise InputError(f"Expected a {kind.__name__}, not a {type(value).__name__}. Get one from {source}.")
