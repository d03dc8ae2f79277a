"""Names that a header repeats for each arm, told apart by what stands beside them."""

import re
from collections import Counter
from collections.abc import Sequence

from xrrmeta._reading.sheets.naming.meaning import meaning
from xrrmeta._reading.sheets.naming.sides import is_side_word, side_of
from xrrmeta._reading.sheets.naming.words import words

# What pandas, R and readxl add to a name that repeats.
_SUFFIX = re.compile(r"\.[12]$|\.\.\.\d+$")


def aliases(names: Sequence[str]) -> list[str]:
    """`events, n, events, n` are two arms, and so are `Drug events, n, Placebo events, n`."""
    known = set(names)
    stems = [
        stem if (stem := _SUFFIX.sub("", name)) in known or "..." in name else name
        for name in names
    ]
    times, seen = Counter(filter(None, stems)), Counter[str]()
    repeated = {stem: meaning(words(stem)) for stem, count in times.items() if count > 1}
    measures = [sense.measure for sense in repeated.values()]
    bare = {
        s for s, sense in repeated.items() if sense.measure not in ("", "other") and not sense.topic
    }
    if bare and (named := _by_neighbours(stems, bare)):
        return named
    if len(measures) < 2 or (set(measures) <= {"other", ""} and "other" in measures):
        return list(names)
    numbered = []
    for stem in stems:
        seen[stem] += 1
        numbered.append(f"{stem} group {seen[stem]}" if times[stem] > 1 else stem)
    return numbered


def _by_neighbours(names: list[str], bare: set[str]) -> list[str] | None:
    """Each run of bare names takes the arm of the name before it, or else each of the one after."""
    runs: list[list[int]] = []
    for index in (index for index, name in enumerate(names) if name in bare):
        if runs and runs[-1][-1] == index - 1:
            runs[-1].append(index)
        else:
            runs.append([index])
    if len(runs) != 2:
        return None
    readings = []
    for places in ([run[0] - 1 for run in runs], [run[-1] + 1 for run in runs]):
        beside = [meaning(words(names[i] if 0 <= i < len(names) else "")) for i in places]
        topics = [sense.topic for sense in beside]
        counted = beside[0].measure == beside[1].measure and beside[0].measure not in ("", "other")
        headed = places[0] < runs[0][0] and all(is_side_word(w) for topic in topics for w in topic)
        sides = {side_of(topic) for topic in topics}
        if all(topics) and topics[0] != topics[1] and (counted or (headed and len(sides) == 2)):
            readings.append(topics)
    if len(readings) != 1:
        return None
    named = list(names)
    for run, topic in zip(runs, readings[0], strict=True):
        for index in run:
            named[index] = " ".join([names[index], *sorted(topic)])
    return named
