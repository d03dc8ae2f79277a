"""The errors that are shown as a message, without a traceback."""


class InputError(ValueError):
    """A mistake in the data or the settings. The message names the cause."""


class RunError(RuntimeError):
    """A run could not finish for a reason outside the data, such as a lost cluster."""


class InputWarning(UserWarning):
    """Part of the data was left out or could not be read. The message says which, and why."""
