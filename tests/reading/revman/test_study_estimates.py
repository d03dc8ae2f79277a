"""Without the settings file, each row's `Mean` shows what the authors analysed."""

from tests.reading.helpers import TABLE, only, problems, reasons, table


def data_rows(first, second):
    """Each row ends with its Mean, O-E and Variance."""
    return (
        "Analysis group,Analysis number,Analysis name,Study,Experimental cases,Experimental N,"
        "Control cases,Control N,Mean,O-E,Variance\n"
        f"1,1,Death,A,1,100,4,90,{first}\n1,1,Death,B,2,50,3,60,{second}"
    )


def test_ratios_of_the_events(read):
    reading = read(data_rows("0.225,0,0", "0.8,0,0"))
    assert table(reading) == TABLE
    assert not problems(reading, "warning")


def test_ratios_of_the_non_events_show_a_swap(read):
    reading = read(data_rows("1.03605,0,0", "1.01053,0,0"))
    assert table(reading) == [(99, 100, 86, 90), (48, 50, 57, 60)]
    assert only(reading).name == "Death (non-events)"


def test_a_ratio_that_follows_from_neither_is_reported(read):
    reading = read(data_rows("0.225,0,0", "0.5,0,0"))
    assert table(reading) == TABLE
    assert "The counts of 'B' do not give its 'Mean', 0.5" in reasons(reading, "warning")


def test_an_outcome_of_o_minus_e_is_not_analysed_as_counts(read):
    reading = read(data_rows("0.36788,-1,1", "0.60653,-1,2"))
    assert not reading.analyses
    assert "follows from O-E and variance" in reasons(reading, "skipped")
