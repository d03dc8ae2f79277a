"""The zip of everything, as the record from which the page's work is restored."""

import json
import shutil
import zlib
from pathlib import Path
from typing import Any, Literal
from zipfile import BadZipFile, ZipFile

import yaml
from pydantic import BaseModel, ValidationError

from xrrmeta._app import places, uploads
from xrrmeta._app.work import OutcomeEdits, Work
from xrrmeta._errors import InputError
from xrrmeta._settings.analysis import AnalysisSettings

README, CONFIG, EDITS = "README.txt", "config.yaml", "edits.json"
MADE_BY = "Made by xrrmeta"
_MOST_BYTES = {CONFIG: 1_000_000, EDITS: 20_000_000}
# What zipfile raises for a damaged, encrypted or unusual member.
_DAMAGE = (BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)


class SavedEdits(BaseModel, defer_build=True):
    format: Literal[1] = 1
    edits: dict[str, OutcomeEdits] = {}
    set_aside: list[str] = []
    # The setting, where the edited table has had it applied and the config therefore lacks it.
    exclude: list[str] = []


def settings_and_edits(work: Work) -> tuple[dict[str, Any], str]:
    """Divide the work into the settings of a run, and the text that records the rest."""
    settings, saved = dict(work.settings), SavedEdits(edits=work.edits, set_aside=work.set_aside)
    if work.edits and settings.pop("exclude", None):
        saved.exclude = AnalysisSettings.parse(work.settings).exclude
    return settings, saved.model_dump_json(indent=1)


def config_text(settings: dict[str, Any]) -> str:
    # The order of `per_file` matters. JSON parts shared values, which YAML would write as aliases.
    plain = json.loads(json.dumps(settings))
    return str(yaml.safe_dump(plain, allow_unicode=True, sort_keys=False))


def is_saved_work(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return _top_folder(archive) is not None
    except _DAMAGE:
        return False


def unpack(path: Path) -> tuple[Work, dict[str, Path]]:
    """Give the work, and where each of its files now waits, by name."""
    files: dict[str, Path] = {}
    try:
        with ZipFile(path) as archive:
            top = _top_folder(archive) or ""
            work = _read_work(archive, top)
            _unpack_files(archive, f"{top}{places.INPUT}/", files)
    except (InputError, yaml.YAMLError, RecursionError, *_DAMAGE) as error:
        for waiting in files.values():
            waiting.unlink(missing_ok=True)
        why = str(error) if isinstance(error, InputError) else "The zip is damaged."
        raise InputError(f"The saved work cannot be restored. {why}") from None
    return work, files


def _top_folder(archive: ZipFile) -> str | None:
    """Find the folder that holds the work. It is the root, unless the zip was packed again."""
    names = set(archive.namelist())
    for name in sorted(names):
        top = name.removesuffix(README)
        if top != name and top.count("/") <= 1 and top + CONFIG in names:
            with archive.open(name) as readme:
                if readme.read(len(MADE_BY)) == MADE_BY.encode():
                    return top
    return None


def _read_work(archive: ZipFile, top: str) -> Work:
    def text_of(name: str) -> bytes:
        if top + name not in archive.namelist():  # A release's zip has no edits.
            return b"{}"
        if archive.getinfo(top + name).file_size > _MOST_BYTES[name]:
            raise InputError(f"Its {name} is over the limit of {_MOST_BYTES[name]:,} bytes.")
        return archive.read(top + name)

    config = text_of(CONFIG)
    # Aliases can make a small text stand for an enormous value.
    is_plain = not any(isinstance(token, yaml.AliasToken) for token in yaml.scan(config))
    if not (is_plain and isinstance(settings := yaml.safe_load(config), dict)):
        raise InputError(f"Its {CONFIG} is not as the page wrote it.")
    AnalysisSettings.parse(settings)
    try:
        saved = SavedEdits.model_validate_json(text_of(EDITS))
    except ValidationError:
        raise InputError(f"Its {EDITS} is damaged, or is from a later xrrmeta.") from None
    settings |= {"exclude": saved.exclude} if saved.exclude else {}
    return Work(settings=settings, edits=saved.edits, set_aside=saved.set_aside)


def _unpack_files(archive: ZipFile, folder: str, files: dict[str, Path]) -> None:
    sizes: list[int] = []
    for member in archive.infolist():
        name = member.filename.removeprefix(folder)
        if name == member.filename or member.is_dir() or name.startswith("."):
            continue
        name = uploads.unused_name(uploads.safe_name(name), files)
        # zipfile gives no more than the size that a member states.
        uploads.check_room(name, member.file_size, sizes)
        sizes.append(member.file_size)
        files[name] = uploads.arrival_path()
        with archive.open(member) as source, files[name].open("wb") as target:
            shutil.copyfileobj(source, target)
    if not files:
        raise InputError("It holds no data files.")
