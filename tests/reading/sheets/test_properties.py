"""However a sheet is rearranged or renamed, it gives its own table or a refusal."""

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.reading.helpers import refusal
from xrrmeta._reading.sheets.naming import vocabulary as v

many = settings(
    max_examples=100, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


@st.composite
def arms(draw):
    size = draw(st.integers(1, 500))
    return draw(st.integers(0, size)), size


def word(words):
    return st.sampled_from(sorted(words))


def studies(arms_each=2):
    return st.lists(st.tuples(*[arms()] * arms_each), min_size=1, max_size=5)


def shuffled(data, rows):
    order = data.draw(st.permutations(range(len(rows[0]))))
    return "\n".join(",".join(str(row[index]) for index in order) for row in rows)


def assert_same_or_refused(reading, expected):
    if not reading.analyses:
        assert refusal(reading)
    else:
        assert sorted(sorted(a.table) for a in reading.analyses) == sorted(map(sorted, expected))
        assert not any(analysis.invalid_reason for analysis in reading.analyses)


@many
@given(st.data(), studies(), st.sampled_from(v.CONVENTIONS))
def test_shuffling_a_convention(read, data, table, convention):
    names, kind = convention
    rows = [["study", *names.split()]]
    for number, ((a, n1), (c, n2)) in enumerate(table):
        rows.append(
            [f"S{number}", *([a, n1 - a, c, n2 - c] if kind == "nonevents" else [a, n1, c, n2])]
        )
    reading = read(shuffled(data, rows))
    assert [analysis.table for analysis in reading.analyses] == [[(*t, *c) for t, c in table]]


@many
@given(st.data(), studies(), st.booleans())
def test_renaming_within_the_vocabulary(read, data, table, as_nonevents):
    def name(measure, side):
        parts = data.draw(st.permutations([data.draw(word(measure)), data.draw(word(side))]))
        case = data.draw(st.sampled_from([str.lower, str.upper, str.title]))
        return data.draw(st.sampled_from(["_", ".", " ", "-", ""])).join(map(case, parts))

    measures = (v.EVENTS | v.DEATHS, v.NONEVENTS if as_nonevents else v.SIZE)
    rows = [["study", *(name(own, side) for side in (v.TREATED, v.CONTROL) for own in measures)]]
    for number, ((a, n1), (c, n2)) in enumerate(table):
        rows.append([f"S{number}", a, n1 - a * as_nonevents, c, n2 - c * as_nonevents])
    assert_same_or_refused(read(shuffled(data, rows)), [[(*t, *c) for t, c in table]])


NAMED = [("t{}", "r{}", "n{}"), ("treat{}", "event{}", "n{}"), ("Arm {}", "Events {}", "Total {}")]
CONTROLS = ["Placebo", "usual care", "No treatment", "Control", "对照组"]


@many
@given(st.data(), st.integers(2, 3), st.sampled_from(NAMED), st.sampled_from(CONTROLS))
def test_exchanging_arms_with_their_names(read, data, count, header, control):
    table, names = data.draw(studies(count)), [control, "Aspirin", "Drug B"][:count]
    rows = [["study", *(own.format(arm + 1) for arm in range(count) for own in header)]]
    for number, study in enumerate(table):
        order = data.draw(st.permutations(range(count)))
        rows.append([f"S{number}", *(cell for arm in order for cell in (names[arm], *study[arm]))])
    reading = read(shuffled(data, rows))
    assert reading.analyses
    assert_same_or_refused(reading, [[(*s[arm], *s[0]) for s in table] for arm in range(1, count)])


@many
@given(st.data(), studies(), st.sampled_from([*CONTROLS, "Heparin"]))
def test_shuffling_the_rows_and_columns_of_arms(read, data, table, control):
    rows = [
        [f"S{number}", name, *arm]
        for number, study in enumerate(table)
        for name, arm in zip(["Aspirin", control], study, strict=True)
    ]
    text = shuffled(data, [["study", "arm", "events", "n"], *data.draw(st.permutations(rows))])
    reading = read(text)
    assert bool(reading.analyses) == (control != "Heparin")
    assert_same_or_refused(reading, [[(*t, *c) for t, c in table]])


@many
@given(
    st.data(), studies(), st.sampled_from(["e1 n1 e2 n2", "x1 n1 x0 n0", "event.e n1 event.c n2"])
)
def test_shuffling_numbered_arms(read, data, table, names):
    rows = [["study", *names.split()], *([f"S{i}", *t, *c] for i, (t, c) in enumerate(table))]
    assert_same_or_refused(read(shuffled(data, rows)), [[(*t, *c) for t, c in table]])


def test_a_numbered_arm_as_large_as_the_other_two_is_no_total(read):
    reading = read("study,t1,r1,n1,t2,r2,n2,t3,r3,n3\nA,Placebo,1,50,Low,2,50,High,3,100")
    tables = sorted(analysis.table for analysis in reading.analyses)
    assert tables == [[(2, 50, 1, 50)], [(3, 100, 1, 50)]]
