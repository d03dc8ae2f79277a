"""Decides from one header which column is what. Arms are never assigned by position."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Row, name_key, quote
from xrrmeta._reading.cells.notation import is_missing, looks_numeric, split_fraction
from xrrmeta._reading.outcomes.outcome import SizeKind
from xrrmeta._reading.sheets import vocabulary
from xrrmeta._reading.sheets.vocabulary import meaning, side_of, treated_first
from xrrmeta._settings.reading import ReadSettings

SIDES = ("treated", "control")
_SIZE_KINDS: tuple[SizeKind, ...] = ("n", "nonevents", "time")

Roles = dict[str, int]
# The columns of each measure, for each set of words that may name an arm.
Groups = dict[frozenset[str], dict[str, list[int]]]


@dataclass
class Layout:
    """The column of each role. `treated` and `control` are columns that hold 12/345."""

    names: Sequence[str]
    roles: Roles
    warnings: list[str] = field(default_factory=list)

    @property
    def by_arm(self) -> bool:
        return "arm" in self.roles

    def size_kind(self, side: str) -> SizeKind:
        suffix = "" if self.by_arm else f"_{side}"
        return next((kind for kind in _SIZE_KINDS if kind + suffix in self.roles), "n")

    @property
    def count_columns(self) -> list[int]:
        measures = ("events", *_SIZE_KINDS, *SIDES)
        return [index for role, index in self.roles.items() if role.split("_")[0] in measures]

    def name(self, index: int) -> str:
        name = self.names[index]
        usable = 0 < len(name) <= 80 and self.names.count(name) == 1
        return name if usable else f"#{index + 1} {name[:60]}".strip()

    def describe(self) -> list[str]:
        names = {role: self.name(index) for role, index in self.roles.items()}
        used = ", ".join(r if r == name else f"{r} = {name!r}" for r, name in names.items())
        rest = [quote(n) for i, n in enumerate(self.names) if n and i not in self.roles.values()]
        return [f"Columns: {used}."] + ([f"Not used: {', '.join(rest[:40])}."] if rest else [])


def resolve(names: Sequence[str], sample: Sequence[Row], settings: ReadSettings) -> Layout:
    """The layout under this header. Raises InputError, saying why, if it is not settled."""
    wanted = dict(settings.columns)
    arms = {wanted[side].casefold() for side in SIDES if wanted.get(side)}
    arms -= {name.casefold() for name in names}
    names_values = bool(arms) and any(cell.casefold() in arms for r in sample for cell in r.cells)
    if "arm" in wanted or "events" in wanted or names_values:
        wanted = {role: name for role, name in wanted.items() if role not in SIDES}
    layout = Layout(names, {role: _find(name, names) for role, name in wanted.items() if name})
    finder = _CountFinder(layout, sample, settings.person_time)
    finder.complete()
    _add_labels(layout, sample, unwanted={role for role, name in wanted.items() if not name})
    counts = layout.count_columns
    if len(set(counts)) < len(counts):
        raise InputError("The `columns` setting gives one column two meanings.")
    if not layout.by_arm:
        kinds = {layout.size_kind(side) for side in SIDES}
        if "time" in kinds and len(kinds) > 1:
            raise InputError("One arm has a follow-up time and the other a number of patients.")
    if settings.person_time and "nonevents" in map(layout.size_kind, SIDES):
        raise InputError("It has non-events, which cannot be read as `person_time`.")
    return layout


def _find(name: str, names: Sequence[str]) -> int:
    matches = [i for i, other in enumerate(names) if other == name.strip()]
    number = re.fullmatch(r"#(\d{1,4})( .*)?", name)
    if not matches and number and 0 < int(number[1]) <= len(names):
        return int(number[1]) - 1
    key = name_key(name)
    matches = matches or [i for i, other in enumerate(names) if key and name_key(other) == key]
    if not matches:
        raise InputError(f"The `columns` setting names {quote(name)}, which is not a column.")
    if len(matches) > 1:
        numbers = " or ".join(f"#{index + 1}" for index in matches)
        raise InputError(f"Several columns are named {quote(name)}; write {numbers} for one.")
    return matches[0]


def _values(sample: Sequence[Row], index: int) -> list[str]:
    return [text for row in sample if not is_missing(text := row.cell(index))]


class _CountFinder:
    """Fills in the count columns that the `columns` setting leaves open."""

    def __init__(self, layout: Layout, sample: Sequence[Row], person_time: bool) -> None:
        self.layout = layout
        self.roles = layout.roles
        self.sample = sample
        self.size_order = ("time", "n") if person_time else _SIZE_KINDS
        self.keys = [name_key(name) for name in layout.names]

    def complete(self) -> None:
        self._accept_named_fractions()
        given = {role.split("_")[-1] for role in self.roles}
        if all(map(self._has_counts, SIDES)):
            return
        if given & set(SIDES):
            self._complete_named_arms()
        elif given & {"arm", "events"} or not (self._use_convention() or self._use_words()):
            self._complete_arm_rows()

    def _has_counts(self, side: str) -> bool:
        sized = any(f"{kind}_{side}" in self.roles for kind in _SIZE_KINDS)
        return side in self.roles or (sized and f"events_{side}" in self.roles)

    def _holds_fractions(self, index: int) -> bool:
        values = _values(self.sample, index)
        return 2 * sum(split_fraction(text) is not None for text in values) > len(values)

    def _accept_named_fractions(self) -> None:
        for side in SIDES:
            index = self.roles.get(f"events_{side}")
            has_own_size = self.roles.get(f"n_{side}", index) != index
            if index is not None and not has_own_size and self._holds_fractions(index):
                self.roles.pop(f"n_{side}", None)
                self.roles[side] = self.roles.pop(f"events_{side}")

    def _conventions(self) -> list[Roles]:
        found = []
        for kind in self.size_order:
            for names, its_kind in vocabulary.CONVENTIONS:
                keys = names.split()
                if its_kind == kind and set(keys) <= set(self.keys):
                    if repeated := [key for key in keys if self.keys.count(key) > 1]:
                        name = self.layout.names[self.keys.index(repeated[0])]
                        raise InputError(f"Several columns are named {quote(name)}.")
                    roles = [f"{measure}_{side}" for side in SIDES for measure in ("events", kind)]
                    found.append(dict(zip(roles, map(self.keys.index, keys), strict=True)))
        return found

    def _use_convention(self) -> bool:
        found = self._conventions()
        if not found or (self.size_order[0] == "time" and self._has_other_times(found[0])):
            return False
        self.roles.update(found[0])
        return True

    def _has_other_times(self, roles: Roles) -> bool:
        return "time_treated" not in roles and any("time" in g for g in self._groups().values())

    def _groups(self) -> Groups:
        groups: Groups = {}
        for index, name in enumerate(self.layout.names):
            if not name or index in self.roles.values():
                continue
            measure, arm = meaning(name)
            values = _values(self.sample, index)
            if not measure and not arm:
                continue
            if self._holds_fractions(index):
                measure = "fraction"
            elif values and not any(text[0].isdigit() or looks_numeric(text) for text in values):
                continue
            elif "%" in name:
                if not any("(" in text for text in values):
                    continue  # A percentage, unless it is written "12 (3.4)".
                measure = "events" if measure in ("small n", "events", "") else ""
            if measure:
                groups.setdefault(arm, {}).setdefault(measure, []).append(index)
        for group in groups.values():
            if small := group.pop("small n", None):
                # Beside a capital N or a total, and with no other events, n is the events.
                measure = "events" if "n" in group and "events" not in group else "n"
                group.setdefault(measure, []).extend(small)
        return groups

    def _only(self, indices: Sequence[int], what: str) -> int:
        if len(indices) > 1:
            names = " and ".join(repr(self.layout.name(index)) for index in indices[:6])
            raise InputError(f"More than one column could hold the {what}: {names}.")
        return indices[0]

    def _size(self, groups: Groups, arm: frozenset[str]) -> tuple[str, list[int]] | None:
        """The size that goes with these events. Its name may say less, but nothing else."""
        side = side_of(arm)
        for kind in self.size_order:
            found = groups.get(arm, {}).get(kind) or [
                index
                for other, group in groups.items()
                if other and (other < arm or (side and len(other) == 1 and side_of(other) == side))
                for index in group.get(kind, ())
            ]
            if found:
                return kind, found
        return None

    def _use_words(self) -> bool:
        groups = self._groups()
        arms = [
            arm for arm in groups if arm and "events" in groups[arm] and self._size(groups, arm)
        ]
        measure = "events"
        if len(arms) < 2:
            measure = "fraction"
            arms = [arm for arm in groups if arm and "fraction" in groups[arm]]
        if len(arms) < 2:
            return False
        columns = [index for arm in arms for index in groups[arm][measure]]
        if len(columns) > 2:
            self._only(columns, "events of an arm")
        order = treated_first(*arms)
        if order is None:
            order = self._order_by_number(arms, columns)
        for side, arm in zip(SIDES, arms if order else arms[::-1], strict=True):
            self.roles[side if measure == "fraction" else f"events_{side}"] = groups[arm][measure][
                0
            ]
            if measure == "events" and (size := self._size(groups, arm)):
                self.roles[f"{size[0]}_{side}"] = self._only(size[1], f"{side} arm's size")
        return True

    def _order_by_number(self, arms: list[frozenset[str]], columns: list[int]) -> bool:
        """Formulas number the treated arm 1, but "Group 1" could be either."""
        names = [self.layout.name(index) for index in columns]
        is_formula = all(len(vocabulary.words(name)) == 2 for name in names)
        grouped = any(re.match(r"(?i)arm|group", name) for name in names)
        numbers = sorted("".join(arm) for arm in arms)
        if numbers in (["0", "1"], ["1", "2"]) and is_formula and not grouped:
            first = arms[0] == {"1"}
            self.layout.warnings.append(
                f"Arm 1 ({names[0 if first else 1]!r}) is read as the treated arm, as is usual. "
                "The `columns` setting settles it."
            )
            return first
        raise InputError(f"The names {names[0]!r} and {names[1]!r} do not say which is control.")

    def _complete_named_arms(self) -> None:
        """The setting names some columns; take the rest from the same arm as each."""
        groups, conventions = self._groups(), self._conventions()
        for side in SIDES:
            if self._has_counts(side):
                continue
            named = [(r, index) for r, index in self.roles.items() if r.endswith(f"_{side}")]
            if len(named) != 1:
                raise InputError(f"The `columns` setting lacks the {side} arm's events or size.")
            role, index = named[0]
            arm = meaning(self.layout.names[index]).arm
            if not role.startswith("events"):
                found = groups.get(arm, {}).get("events") if arm else None
                partner = ("events", found) if found else None
            else:
                partner = self._size(groups, arm) if arm else None
                partner = partner or _size_by_convention(conventions, index)
            if not partner:
                raise InputError(f"The `columns` setting lacks the {side} arm's events or size.")
            self.roles[f"{partner[0]}_{side}"] = self._only(partner[1], f"{side} arm's count")

    def _complete_arm_rows(self) -> None:
        groups = self._groups()
        candidates = {
            "arm": [index for index, key in enumerate(self.keys) if key in vocabulary.ARM_NAMES],
            "events": [index for group in groups.values() for index in group.get("events", ())],
        }
        bare = groups.get(frozenset(), {})
        if not self.roles.keys() & set(_SIZE_KINDS):
            kind = next((kind for kind in self.size_order if kind in bare), "n")
            candidates[kind] = bare.get(kind, [])
        if "events" not in self.roles and not candidates["events"]:
            candidates["events"] = [index for index, key in enumerate(self.keys) if key == "r"]
        open_roles = {role: found for role, found in candidates.items() if role not in self.roles}
        if not all(open_roles.values()):
            raise InputError("The names do not settle the events and the size of each arm.")
        self.roles.update({role: self._only(found, role) for role, found in open_roles.items()})


def _size_by_convention(
    conventions: Sequence[Mapping[str, int]], events: int
) -> tuple[str, list[int]] | None:
    for convention in conventions:
        roles, indices = list(convention), list(convention.values())
        if events in indices[::2]:
            position = indices.index(events) + 1
            return roles[position].split("_")[0], [indices[position]]
    return None


def _add_labels(layout: Layout, sample: Sequence[Row], unwanted: set[str]) -> None:
    roles = layout.roles
    keys = [name_key(name) for name in layout.names]

    def is_text(index: int) -> bool:
        values = _values(sample, index)
        return 2 * sum(not looks_numeric(text) for text in values) > len(values)

    for role, names in vocabulary.LABEL_NAMES.items():
        if role in roles or role in unwanted:
            continue
        found = [keys.index(name) for name in names if name in keys]
        found = [index for index in found if index not in roles.values()]
        if role == "study":
            found.sort(key=lambda index: not is_text(index))
        elif role == "comparison" and not set(keys) & set(vocabulary.LABEL_NAMES["outcome"]):
            continue  # Alone, it is more often a description of each study's control.
        if found:
            roles[role] = found[0]
    if "study" not in roles and "study" not in unwanted:
        free = [i for i in range(len(keys)) if i not in roles.values() and is_text(i)]
        if free and (free[0] < min(layout.count_columns) or "study" in keys[free[0]]):
            roles["study"] = free[0]
    if layout.by_arm and "study" not in roles:
        raise InputError("With one row an arm, a study column is needed to pair the rows.")
