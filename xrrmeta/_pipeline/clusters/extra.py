"""The packages that only a cluster needs are optional."""

from importlib.util import find_spec

from xrrmeta._errors import InputError


def require_extra(purpose: str, *modules: str) -> None:
    """Raise an error that says what to install, if a module that a feature needs is missing."""
    if missing := [name.replace("_", "-") for name in modules if find_spec(name) is None]:
        raise InputError(
            f"{purpose} needs {' and '.join(missing)}. Install the cluster extra: "
            "pip install 'xrrmeta[cluster]', or in a clone pip install '.[cluster]'."
        )
