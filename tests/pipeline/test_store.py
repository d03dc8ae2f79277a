import hashlib
import struct
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import command
from xrrmeta._pipeline.store import pieces
from xrrmeta._pipeline.store.pieces import Store, encode
from xrrmeta._pipeline.store.tidying import tidy
from xrrmeta._pipeline.tasks.batches import key_of
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.table import Table


def key(number):
    return hashlib.sha256(str(number).encode()).hexdigest()[:32]


def numbers(number):
    return np.random.default_rng(number).random(12)


def sound(folder, count):
    """Which of the first pieces are there. None is ever wrong."""
    with Store(folder) as store:
        found = {number: store.get(key(number)) for number in range(count)}
    assert all(own is None or (own == numbers(number)).all() for number, own in found.items())
    return {number for number, own in found.items() if own is not None}


def write_format_1(folder, name, body):
    (folder / name[:2]).mkdir(exist_ok=True)
    (folder / name[:2] / name).write_bytes(hashlib.sha256(name.encode() + body).digest() + body)


def test_a_piece_in_format_1_is_found_and_read(tmp_path):
    """Written here byte by byte, so that a change of key or layout cannot pass unnoticed."""
    body = struct.pack("<11d", 1, 0, 0.25, 0.01, 0.02, 0.5, 0.3, 0.2, 0.75, 1, 1)
    write_format_1(tmp_path, "4d33fa306c6b227c5dd88fc7e5c76473", body)
    table, settings = Table.from_counts([(3, 50, 0, 40)]), MethodSettings(step=0.25, nu_points=2)
    question = CurveQuestion(table, settings)
    with Store(tmp_path) as store:
        interval = question.interval(store.get(key_of(question)))
    assert (interval.estimate, interval.ci_low, interval.ci_high, interval.pvalue) == (
        1,
        0.25,
        1,
        0.3,
    )


def test_a_pack_in_format_2_is_read(tmp_path):
    pack = (
        "89585252706b320a0100000032000000000000001379a4ababababababababababababababab"
        "abab2000000000000000120000009faa35b278016360008107f6608a81e100000bc701e0"
    )
    (tmp_path / "any.pack").write_bytes(bytes.fromhex(pack))
    with Store(tmp_path) as store:
        assert store.get("ab" * 16).tolist() == [0.5, -2.0]


@pytest.mark.parametrize("step", ["pieces.os.fsync", "pieces.Path.unlink"])
def test_an_interrupted_migration_loses_nothing(step, tmp_path, monkeypatch):
    for number in range(40):
        write_format_1(tmp_path, key(number), numbers(number).tobytes())
    module, name = step.split(".")[1:]
    real, calls = getattr(getattr(pieces, module), name), []

    def interrupted(*arguments, **options):
        calls.append(arguments)
        if len(calls) == 9:
            raise KeyboardInterrupt
        real(*arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(getattr(pieces, module), name, interrupted)
        with pytest.raises(KeyboardInterrupt):
            Store(tmp_path)
    assert any(path.is_dir() for path in tmp_path.iterdir())
    assert sound(tmp_path, 40) == set(range(40))
    assert {path.suffix for path in tmp_path.iterdir()} == {".pack"}


@given(place=st.floats(0, 1, exclude_max=True), cut=st.booleans())
def test_damage_costs_only_its_own_frame(place, cut, tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    with Store(folder) as store:
        for start in range(0, 12, 3):
            store.put_bodies(
                {key(number): encode(numbers(number)) for number in range(start, start + 3)}
            )
    [pack] = folder.iterdir()
    data = bytearray(pack.read_bytes())
    at = int(place * len(data))
    data[at] ^= 0x40
    pack.write_bytes(data[:at] if cut else data)
    lost = set(range(12)) - sound(folder, 12)
    assert lost
    assert (
        min(lost) >= int(place * 4 - 0.1) * 3 if cut else len({number // 3 for number in lost}) == 1
    )


WRITER = """
import sys
from pathlib import Path
from tests.pipeline.test_store import Store, key, numbers
store = Store(Path(sys.argv[1]))
for number in range(int(sys.argv[2]), 10**7, 2):
    store.put(key(number), numbers(number))
    print(number, flush=True)
"""


def test_two_writers_that_are_killed_keep_all_that_they_finished(tmp_path, request):
    writers = [
        subprocess.Popen(
            command("python", "-c", WRITER, tmp_path, first),
            stdout=subprocess.PIPE,
            cwd=request.config.rootpath,
        )
        for first in (0, 1)
    ]
    finished = {int(writer.stdout.readline()) for writer in writers for _ in range(200)}
    for writer in writers:
        writer.kill()
        finished.update(map(int, writer.communicate()[0].split(b"\n")[1:-1]))
    assert finished <= sound(tmp_path, max(finished) + 1)


def test_many_runs_leave_few_files(tmp_path):
    for number in range(30):
        with Store(tmp_path) as store:
            store.put(key(number), numbers(number))
        tidy(tmp_path, analyses=1)
        assert len(list(tmp_path.iterdir())) <= 5
    assert sound(tmp_path, 30) == set(range(30))


def test_a_later_setting_changes_a_key_only_when_it_is_used():
    def own(**settings):
        return key_of(
            CurveQuestion(Table.from_counts([(3, 50, 0, 40)]), MethodSettings(**settings))
        )

    assert own() == own(model="beta", measure="rate_ratio", max_tau=None, seed=3)
    assert len({own(), own(max_tau=1), own(statistic="likelihood_ratio"), own(model="normal")}) == 4
