import pytest

from xrrmeta._app.typed_numbers import confidence_level, follow_up_time, risk, whole_number
from xrrmeta._errors import InputError


@pytest.mark.parametrize(
    ("read", "typed", "value"),
    [
        (confidence_level, "95", 0.95),
        (confidence_level, "90%", 0.9),
        (confidence_level, "97,5 %", 0.975),
        (confidence_level, "0,975", 0.975),
        (whole_number, "100,000", 100_000),
        (whole_number, "10.000", 10_000),
        (whole_number, "1 000 000", 10**6),
        (whole_number, "1e5", 100_000),
        (whole_number, "12345678901234567891", 12345678901234567891),
        (risk, "2%", 0.02),
        (risk, "0,002", 0.002),
        (follow_up_time, "1,234.5", 1234.5),
        (follow_up_time, "1.234,5", 1234.5),
        (follow_up_time, "12,5", 12.5),
    ],
)
def test_a_number_is_read_as_it_was_meant(read, typed, value):
    assert read(typed) == value


@pytest.mark.parametrize(
    ("read", "typed", "reason"),
    [
        (confidence_level, "5", "not a level"),
        (confidence_level, "100", "not a level"),
        (whole_number, "10.00", "not a whole number"),
        (whole_number, "2,5", "not a whole number"),
        (whole_number, "1,000.000", "not a number"),
        (whole_number, "-1", "below zero"),
        (whole_number, "nan", "not a number"),
        (whole_number, "", "is needed"),
        (risk, "2", "not a risk"),
        (follow_up_time, "1.286", "Write 1286, or 1.2860"),
    ],
)
def test_a_number_in_doubt_is_refused(read, typed, reason):
    with pytest.raises(InputError, match=reason):
        read(typed)
