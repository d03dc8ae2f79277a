import hashlib
import struct

from xrrmeta._pipeline.tasks.jobs import key_of

from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.table import Table


def test_a_piece_in_format_1_is_found_and_read(tmp_path):
    """Written here byte by byte, so that a change of key or layout cannot pass unnoticed."""
    key = "4d33fa306c6b227c5dd88fc7e5c76473"
    body = struct.pack("<11d", 1, 0, 0.25, 0.01, 0.02, 0.5, 0.3, 0.2, 0.75, 1, 1)
    (tmp_path / key[:2]).mkdir()
    (tmp_path / key[:2] / key).write_bytes(hashlib.sha256(key.encode() + body).digest() + body)

    table, settings = Table.from_counts([(3, 50, 0, 40)]), MethodSettings(step=0.25, nu_points=2)
    question = CurveQuestion(table, settings)
    interval = question.interval(Store(tmp_path).get(key_of(question)))
    assert (interval.estimate, interval.ci_low, interval.ci_high, interval.pvalue) == (
        1,
        0.25,
        1,
        0.3,
    )
