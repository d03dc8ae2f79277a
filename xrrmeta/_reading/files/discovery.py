"""Which files the user's inputs stand for, and which of them belong together."""

import glob
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePath
from typing import IO, TypeVar

from xrrmeta._errors import InputError

# What lies beside data in a folder. Any other file is tried, and reported if it cannot be read.
_NEVER_DATA = re.compile(
    r"(readme|licen[cs]e|makefile|snakefile)(\.txt)?|thumbs\.db|desktop\.ini"
    r"|.*\.(pdf|md|rst|tex|bib|ris|enw|html?|css|js|ya?ml|toml|log|svg|png|jpe?g|gif|tiff?"
    r"|eps|r|rmd|qmd|rproj|py|pyc|ipynb|do|sas|sh|xslt?)",
    re.IGNORECASE | re.DOTALL,
)
_RECORD_NAME = re.compile(r"NCT\d{8}|ctg-studies", re.IGNORECASE)
RECORD_START_BYTES = 65_536
# Of versions 1.1 and 1.0 of CDISC's Dataset-JSON.
DATASET_JSON_KEYS = ('"datasetJSONVersion"', '"itemGroupOID"', '"itemGroupData"')
_HIDDEN = (".", "~$", "__MACOSX")
_DATA_ROWS = re.compile(r"[-_ ]?data-rows", re.IGNORECASE)
_SETTINGS = "overall-estimates-and-settings"
_OTHER_PARTS = re.compile(
    rf"[-_ ]?({_SETTINGS}|subgroup-estimates|study-information|study-arms|study-results"
    r"|study-test-data|risk-of-bias|parameters)",
    re.IGNORECASE,
)

_Named = TypeVar("_Named", bound=PurePath)


def find_files(
    inputs: Sequence[str | Path], is_output: Callable[[Path], bool] = lambda _: False
) -> list[Path]:
    """Every file that reading these files, folders and globs will open, sorted."""
    found: dict[Path, Path] = {}
    for given in inputs:
        try:
            files = list(_expand(str(given)))
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"Cannot look for {str(given)!r}: {error}.") from None
        kept = [file for file in files if not is_output(file.resolve())]
        if not kept:
            but = ", but for xrrmeta's results" if files else ""
            raise InputError(f"No data file matches {str(given)!r}{but}.")
        for file in kept:
            found.setdefault(file.resolve(), file)
            for beside in filter(Path.is_file, map(Path, side_names(str(file)))):
                found.setdefault(beside.resolve(), beside)
    return sorted(found.values())


def _expand(given: str) -> Iterator[Path]:
    if not given.strip():
        return
    path = Path(given).expanduser() if given.startswith("~/") else Path(given)
    if path.is_dir():
        yield from _walk(path)
    elif path.exists():
        yield path
    else:
        # Path.glob cannot take an absolute pattern.
        matches = list(map(Path, sorted(glob.glob(str(path), recursive=True))))  # noqa: PTH207
        for folder in filter(Path.is_dir, matches):
            yield from _walk(folder)
        yield from _data_files(matches)


def _walk(top: Path) -> Iterator[Path]:
    def fail(error: OSError) -> None:
        raise error

    visited: set[Path] = set()
    for folder, subfolders, names in os.walk(top, onerror=fail, followlinks=True):
        if Path(folder).resolve() in visited:
            subfolders.clear()
            continue
        visited.add(Path(folder).resolve())
        subfolders[:] = sorted(name for name in subfolders if not name.startswith(_HIDDEN))
        yield from _data_files([Path(folder, name) for name in sorted(names)])


def _data_files(paths: Sequence[Path]) -> list[Path]:
    files = [path for path in paths if could_hold_data(PurePath(path.name)) and path.is_file()]
    return without_stray_json(files, lambda path: path.open("rb"))


def without_stray_json(files: list[_Named], opened: Callable[[_Named], IO[bytes]]) -> list[_Named]:
    """JSON is data only in a safety record. There all of it is, so a broken file is reported."""

    def is_record(file: _Named) -> bool:
        if _RECORD_NAME.search(file.name):
            return True
        try:
            with opened(file) as stream:
                # UTF-16 has a zero beside each of these letters.
                start = stream.read(RECORD_START_BYTES).replace(b"\0", b"")
            return any(key.encode() in start for key in ('"protocolSection"', *DATASET_JSON_KEYS))
        except (OSError, InputError):
            return False

    in_json = {file for file in files if file.suffix.lower() == ".json"}
    return files if any(map(is_record, in_json)) else [f for f in files if f not in in_json]


def could_hold_data(relative: PurePath) -> bool:
    hidden = any(part.startswith(_HIDDEN) for part in relative.parts)
    return not hidden and not _NEVER_DATA.fullmatch(relative.name)


def side_names(name: str) -> list[str]:
    """Name the settings, subgroup estimates and risk of bias beside a package's data rows."""
    head, found, tail = name.rpartition("data-rows")
    if not found or PurePath(f"-{tail}").name != f"-{tail}":
        return []
    among_studies = re.sub(r"analysis-data(?=[/\\][^/\\]*$)", "study-data", head)
    starts = head + _SETTINGS, f"{head}subgroup-estimates", f"{among_studies}risk-of-bias"
    return [start + tail for start in starts]


def main_files(names: Sequence[str]) -> list[str]:
    """The names without the side files of the data packages among them."""
    packages = {_stem(name) for name in names if _DATA_ROWS.search(PurePath(name).stem)}
    stems = [PurePath(name).stem for name in names]
    return [
        name
        for name, stem in zip(names, stems, strict=True)
        if not (_OTHER_PARTS.search(stem) and _OTHER_PARTS.sub("", stem) in packages)
    ]


def review_names(names: Sequence[str]) -> list[str]:
    """Each file's stem, with its suffix or folders where that is needed to tell two apart."""
    reviews = [_stem(name) or PurePath(name).stem for name in names]
    options = [_longer_names(PurePath(n), stem) for n, stem in zip(names, reviews, strict=True)]
    times = Counter(reviews)
    rivals: dict[str, list[int]] = {}
    for index, review in enumerate(reviews):
        if times[review] > 1:
            rivals.setdefault(review, []).append(index)
    for indices in rivals.values():
        for candidates in zip(*(options[index] for index in indices), strict=True):
            if len(set(candidates)) == len(indices):
                break
        for index, candidate in zip(indices, candidates, strict=True):
            reviews[index] = candidate
    return reviews


def _longer_names(path: PurePath, stem: str) -> list[str]:
    folders = ["/".join(path.parent.parts[-depth:]).lstrip("/") for depth in range(1, 5)]
    nested = [f"{folder}/{end}".lstrip("/") for folder in folders for end in (stem, path.name)]
    return [path.name, *nested, path.as_posix()]


def _stem(name: str) -> str:
    return _DATA_ROWS.sub("", PurePath(name).stem)
