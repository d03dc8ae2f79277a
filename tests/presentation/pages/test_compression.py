import math

import pytest

from xrrmeta._presentation.pages.compression import compress, decompress


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf])
def test_a_number_that_json_lacks_is_refused(number):
    with pytest.raises(ValueError, match="JSON"):
        compress({"at": [number]})


@pytest.mark.parametrize("label", ["NaN 2001", "Infinity", "\udcff", "試験"])
def test_any_label_comes_back_as_it_was(label):
    assert decompress(compress([label, 0.1])) == [label, 0.1]
