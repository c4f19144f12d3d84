"""The errors that users are meant to see."""


class InputError(ValueError):
    """The input cannot be used. The message names the file, the row or key, and the fix."""


class RunError(RuntimeError):
    """The input is sound but the run could not finish. The message says what to do."""
