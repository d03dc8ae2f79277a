"""Where a file or a sheet lies, as the readers name it and as the page shows it.

A place is `input/book.xlsx`, `input/book.xlsx [Deaths]` or `input/trials.zip/deaths.csv`.
"""

import glob
from typing import Any

from xrrmeta._common.text import inert

INPUT = "input"


def place_of(file: str) -> str:
    return f"{INPUT}/{file}"


def normal(place: str) -> str:
    """Give the place with the separators that it has on every system."""
    return place.replace("\\", "/")


def shown(place: str) -> str:
    return inert(normal(place).removeprefix(f"{INPUT}/"))


def lies_in(place: str, file: str) -> bool:
    """Tell whether a place, or a key of `per_file`, is this file or a part of it."""
    tops = (place_of(file), key_of(place_of(file)))
    return any(f"{normal(place)}/".startswith((f"{top}/", f"{top} [")) for top in tops)


def key_of(place: str) -> str:
    """Give the key of `per_file` for this place alone. As a pattern, `a[1].csv` fits `a1.csv`."""
    place = normal(place)
    file = place.rpartition(" [")[0] if place.endswith("]") else place
    return glob.escape(place) if "[" in file else place


def choices_for(settings: dict[str, Any], place: str) -> dict[str, Any]:
    """Give the settings that were chosen for just this place."""
    return dict((settings.get("per_file") or {}).get(key_of(place), {}))


def with_choices(settings: dict[str, Any], place: str, choices: dict[str, Any]) -> dict[str, Any]:
    """Give the settings with these in place of the earlier choices for this place."""
    per_file = (settings.get("per_file") or {}) | {key_of(place): choices}
    return with_per_file(settings, per_file)


def with_per_file(settings: dict[str, Any], per_file: dict[str, Any]) -> dict[str, Any]:
    # Later entries outrank earlier ones, so a sheet's must follow its file's.
    ours = sorted(key for key in per_file if key.startswith(f"{INPUT}/"))
    keys = [*(key for key in per_file if not key.startswith(f"{INPUT}/")), *ours]
    kept = {key: per_file[key] for key in keys if per_file[key]}
    others = {name: value for name, value in settings.items() if name != "per_file"}
    return others | {"per_file": kept} if kept else others
