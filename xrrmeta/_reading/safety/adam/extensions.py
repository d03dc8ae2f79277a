"""A patient who is in a parent study and in its extension counts in the parent alone."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

from xrrmeta._reading.safety.adam.datasets import Patient
from xrrmeta._reading.safety.adam.dates import is_before
from xrrmeta._reading.safety.adam.sources import SourceStudy

_EXTENSION_NAME = re.compile(
    r"(?<![a-z])(EXTN?|OLE|LTE|LTS)(?![a-z])|EXT$|extension|roll.?over", re.IGNORECASE
)
# Unrelated patients differ in sex about half the time, and one patient's records hardly ever.
_MOST_DIFFERING = 0.1
_FEWEST_ALIKE = 20

Roster = dict[str, Patient]


def count_patients_once(studies: Sequence[SourceStudy], excluded: Collection[str]) -> None:
    """Mark each later study's repeated patients, or the whole study where most are repeated."""
    rosters = [
        {name: patient for name, patient in study.patients.items() if patient.in_safety_population}
        for study in studies
    ]
    homes: dict[str, list[int]] = defaultdict(list)
    for index, roster in enumerate(rosters):
        for name in roster:
            homes[name].append(index)
    in_both: dict[tuple[int, int], list[str]] = defaultdict(list)
    for name, indices in homes.items():
        for pair in combinations(indices, 2):
            in_both[pair].append(name)
    partners = Counter(index for pair in in_both for index in pair)
    unrelated: dict[int, list[str]] = defaultdict(list)
    for (i, j), names in in_both.items():
        pair_of_rosters = rosters[i], rosters[j]
        if not _are_same_patients(studies[i].name, studies[j].name, *pair_of_rosters, names):
            unrelated[j].append(studies[i].name)
            continue
        signs = _signs_of_parent(studies[i].name, studies[j].name, *pair_of_rosters, names)
        order = next(filter(None, signs), 0)
        if (
            not order
            and partners[i] == partners[j] == 1
            and len(names) in map(len, pair_of_rosters)
        ):
            order = len(rosters[i]) - len(rosters[j])
        earlier, later = (i, j) if order >= 0 else (j, i)
        if order or 2 * len(names) <= min(map(len, pair_of_rosters)):
            _mark_repeats(studies[later], rosters[later], studies[earlier].name, names)
        elif not {studies[i].name, studies[j].name} & set(excluded):
            for one, other in ((studies[i], studies[j]), (studies[j], studies[i])):
                one.left_out = (
                    f"{len(names):,} of its patients are also in {other.name}, and the data do not "
                    "show which came first. If they are other patients, make USUBJID unique. Else "
                    'leave out the extension: --trial-arms "STUDY:exclude"'
                )
    for index, others in unrelated.items():
        studies[index].warnings.append(
            f"Its USUBJIDs recur in {', '.join(others[:3])}{' and more' if others[3:] else ''}, "
            "and are taken for other patients. If it is an extension, exclude it by `trial_arms`."
        )


def _mark_repeats(later: SourceStudy, roster: Roster, parent: str, names: list[str]) -> None:
    later.counted_elsewhere.update(names)
    if 2 * len(later.counted_elsewhere) > len(roster):
        later.is_extension = True
        later.left_out = (
            f"{len(later.counted_elsewhere):,} of its {len(roster):,} patients come from "
            f"an earlier study, such as {parent}, and a patient counts only in the first"
        )
    else:
        later.warnings.append(f"Patients who count in {parent}, and not here: {len(names):,}.")


def _are_same_patients(first: str, second: str, a: Roster, b: Roster, names: list[str]) -> bool:
    """CDISC makes USUBJID unique across studies, but some files number each study's from 1."""
    traits = [(dict(a[name].traits), dict(b[name].traits)) for name in names]
    alike = [
        all(x[k] == y[k] for k in x.keys() & y.keys()) for x, y in traits if x.keys() & y.keys()
    ]
    if alike.count(False) > _MOST_DIFFERING * len(alike):
        return False
    has_plain_numbers = all(name.isdecimal() for name in names)
    return not has_plain_numbers or len(alike) >= _FEWEST_ALIKE or bool(_by_name(first, second))


def _by_name(first: str, second: str) -> int:
    def extends(name: str, other: str) -> bool:
        # S1E extends S1, and S10 does not.
        has_suffix = name.startswith(other) and not name[len(other) :].isdecimal()
        return has_suffix or bool(_EXTENSION_NAME.search(name))

    return extends(second, first) - extends(first, second)


def _signs_of_parent(
    first: str, second: str, a: Roster, b: Roster, names: list[str]
) -> Iterator[int]:
    """Give each sign, surest first: above 0 if `first` is the parent, below 0 if `second` is."""
    starts = [(a[name].first_dose, b[name].first_dose) for name in names]
    yield sum(bool(is_before(x, y)) - bool(is_before(y, x)) for x, y in starts)
    yield _by_name(first, second)
    # A USUBJID most often starts with the study that the patient first entered.
    yield sum(name.startswith(first) - name.startswith(second) for name in names)
    arms = [{p.period(1).actual or p.period(1).planned for p in r.values()} for r in (a, b)]
    yield (len(arms[0]) > 1) - (len(arms[1]) > 1)
