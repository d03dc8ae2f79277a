"""Which columns of a sheet hold what."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from xrrmeta._errors import InputError
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.sheets.evidence import Clue

SizeKind = Literal["n", "nonevents", "time"]
SIZE_KINDS: tuple[SizeKind, ...] = ("n", "nonevents", "time")
Options = list[dict[str, Any]]

_LONGEST_NAME = 80


class Unsettled(InputError):
    """The sheet leaves something open. Each of the options is settings that would settle it."""

    def __init__(self, cause: str, options: Options | None = None) -> None:
        super().__init__(cause)
        self.options = options or []


def choices_of_arms(first: str, second: str) -> Options:
    orders = ((first, second), (second, first))
    return [{"treated_arms": [treated], "control_arms": [control]} for treated, control in orders]


class ArmColumns(NamedTuple):
    events: int
    size: int | None  # None where one cell holds 12/345.
    kind: SizeKind = "n"
    title: str = ""  # The arm's name in the header.
    names: int | None = None  # The column that names the arm, row by row.

    @property
    def counts(self) -> tuple[int, ...]:
        return (self.events,) if self.size is None else (self.events, self.size)

    def roles(self, suffix: str) -> dict[str, int]:
        """As the keys of `columns`, which end in a side, an arm's number, or nothing."""
        if self.size is None and suffix in SIDES:
            return {suffix: self.events}
        end = suffix and f"_{suffix}"
        found = {"arm": None if suffix in SIDES else self.names, "events": self.events}
        return {
            role + end: index
            for role, index in (found | {self.kind: self.size}).items()
            if index is not None
        }


class Block(NamedTuple):
    """The counts of one outcome. Several lie side by side in some sheets."""

    arms: tuple[ArmColumns, ...]
    outcome: str = ""


@dataclass
class Layout:
    names: Sequence[str]
    blocks: list[Block] = field(default_factory=list)
    # Whether each block has the treated arm and then the control. If not, names decide.
    sided: bool = True
    labels: dict[str, int] = field(default_factory=dict)
    guesses: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # Notices of counts that are not read.
    # What is asked in place of a guess at the arms, under `guess_arms=false`.
    question: Unsettled | None = None
    order: Clue[bool] | None = None  # Why the header's treated arm is that one.

    def guess_arms(self, reason: str, question: str, options: Options) -> None:
        """Record a guess at which arm is treated, and what to ask instead."""
        self.guesses.append(reason)
        either_way = [{"guess_arms": True}, {"guess_arms": True, "swap_arms": True}]
        self.question = self.question or Unsettled(question, options + either_way)

    @property
    def by_arm(self) -> bool:
        """Whether a row is one arm, and not a study."""
        return len(self.blocks[0].arms) == 1

    @property
    def arms(self) -> list[ArmColumns]:
        return [arm for block in self.blocks for arm in block.arms]

    @property
    def count_columns(self) -> list[int]:
        return list(dict.fromkeys(index for arm in self.arms for index in arm.counts))

    @property
    def used(self) -> set[int]:
        names = {arm.names for arm in self.arms if arm.names is not None}
        return {*self.count_columns, *names, *self.labels.values()}

    def name(self, index: int) -> str:
        """Unique in the sheet, and accepted by `columns`."""
        name = self.names[index]
        usable = 0 < len(name) <= _LONGEST_NAME and self.names.count(name) == 1
        return name if usable and name[0] != "#" else f"#{index + 1} {name[:60]}".strip()

    def roles(self, block: Block) -> Iterator[tuple[str, int]]:
        for number, arm in enumerate(block.arms, 1):
            suffix = "" if self.by_arm else SIDES[number - 1] if self.sided else str(number)
            yield from arm.roles(suffix).items()

    def option(self, *arms: ArmColumns) -> dict[str, Any]:
        """The setting that reads these as the treated and the control arm, or as one row an arm."""
        pairs = zip(arms, SIDES if len(arms) == 2 else [""], strict=True)
        roles = {role: index for arm, side in pairs for role, index in arm.roles(side).items()}
        return {"columns": {role: self.name(index) for role, index in roles.items()}}

    def numbered_option(self, arms: Sequence[ArmColumns]) -> dict[str, Any]:
        """The setting under which each row's names say which of these is which."""
        roles = (arm.roles(str(number)) for number, arm in enumerate(arms, 1))
        return {"columns": {role: self.name(i) for of_arm in roles for role, i in of_arm.items()}}

    def both_ways(self, first: ArmColumns, second: ArmColumns) -> Options:
        return [self.option(first, second), self.option(second, first)]
