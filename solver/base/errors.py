"""The two ways in which a call can fail. Their messages are written for the user."""


class InputError(ValueError):
    """The model, plan, file or option is at fault. The message names the place and the way out."""


class SolverError(RuntimeError):
    """Every numerical method failed on valid input."""
