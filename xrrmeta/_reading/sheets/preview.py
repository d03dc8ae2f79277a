"""How a sheet was understood, as data for a page to show."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xrrmeta._reading.cells.grid import Grid
from xrrmeta._reading.outcomes.swap import other_side
from xrrmeta._reading.sheets.layout import Layout


class Offer(NamedTuple):
    """Settings under which a refused sheet is read."""

    settings: dict[str, Any]
    flags: str  # The same, for a shell.
    first_study: str  # The arms' names, and the first study as these settings read it.
    treated: str  # The arm's name, or else that of its column of events.
    control: str


@dataclass
class SheetPreview:
    """Filled in as far as reading gets."""

    place: str  # The file, or "book.xlsx [Sheet]". It serves as a key of `per_file`.
    grid: Grid
    header_rows: tuple[int, ...] = ()  # Numbered as the grid's rows are.
    names: tuple[str, ...] = ()  # One a column.
    roles: dict[int, str] = field(default_factory=dict)  # By position, from 0.
    arms: dict[str, str] = field(default_factory=dict)  # "treated", "control", "both" or "".
    refusal: str = ""  # The cause alone.
    offers: tuple[Offer, ...] = ()

    def show_header(self, names: Sequence[str], positions: range) -> None:
        self.header_rows = tuple(self.grid.rows[position].number for position in positions)
        self.names = tuple(map(Layout(names).name, range(len(names))))

    def swap_arms(self) -> None:
        """Show each column and each arm on the side where `swap_arms` puts it."""
        self.arms = {name: other_side(side) for name, side in self.arms.items()}
        for index, role in self.roles.items():
            self.roles[index] = "_".join(map(other_side, role.split("_")))

    def show_roles(self, layout: Layout) -> None:
        """With outcomes side by side, several columns have one role."""
        counts = [pair for block in layout.blocks for pair in layout.roles(block)]
        self.roles = {index: role for role, index in [*counts, *layout.labels.items()]}
