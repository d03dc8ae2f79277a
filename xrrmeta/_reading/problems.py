"""A problem in words, and when problems should end a run."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._records import Problem

_REASONS_SHOWN = 10
# In the reason itself, so that a guess is known as one wherever its words are stored or shown.
_GUESS = "Assumed: "


def guess(reason: str) -> str:
    """The reason of a warning that the file left something open, and we chose."""
    return _GUESS + reason


def is_guess(problem: Problem) -> bool:
    return problem.kind == "warning" and problem.reason.startswith(_GUESS)


def needing_attention(problems: Iterable[Problem]) -> list[str]:
    """Each guess once, and then whatever was not used."""
    problems = list(problems)
    unused = [p for p in problems if p.kind in ("unreadable", "invalid", "left_out", "failed")]
    return list(dict.fromkeys(map(describe, [*filter(is_guess, problems), *unused])))


def describe(problem: Problem) -> str:
    """The reason, after whatever it does not itself say of where the problem is."""
    where = [problem.file] if Path(problem.file).name not in problem.reason else []
    if problem.row and f"row {problem.row}" not in problem.reason.lower():
        where.append(f"row {problem.row}")
    return (f"{inert(', '.join(where))}: " if where else "") + "\n".join(lines_of(problem))


def lines_of(problem: Problem) -> list[str]:
    """Safe to show. Only a refusal has several, so that each setting it offers can be pasted."""
    is_refusal = problem.kind in ("unreadable", "skipped")
    return list(map(inert, problem.reason.split("\n") if is_refusal else [problem.reason]))


def refuse_unusable(analyses: int, problems: Sequence[Problem], strict: bool) -> None:
    """Raise if nothing was read or, with `strict`, if anything could not be."""
    if not analyses:
        heading = "There is nothing to analyse."
    else:
        heading = "With the strict setting, every file and analysis must be readable."
        problems = [problem for problem in problems if problem.kind in ("unreadable", "invalid")]
        if not (strict and problems):
            return
    lines = [heading, *map(describe, problems[:_REASONS_SHOWN])]
    if len(problems) > _REASONS_SHOWN:
        lines.append(f"And {len(problems) - _REASONS_SHOWN} more; `xrrmeta check` lists them all.")
    raise InputError("\n".join(lines))
