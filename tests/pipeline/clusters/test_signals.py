"""Ctrl-C reaches the clean-up, whatever the libraries do to it."""

from tests.support import run

START = """
import signal, time
from xrrmeta._errors import InputError
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.clusters.signals import no_interrupt_lost, uninterrupted
from xrrmeta._pipeline.stopping import stop_on_signal
from xrrmeta._settings.cluster import ClusterSettings
stop_on_signal()
try:
{}
except KeyboardInterrupt:
    print("stopped")
"""


def printed(code, **options):
    done = run("python", "-c", START.format(code), **options)
    assert done.stderr == ""
    return done.stdout.split()


def test_a_guarded_step_finishes_first():
    code = """
    with uninterrupted():
        signal.raise_signal(signal.SIGINT)
        print("finished")
    print("ignored")"""
    assert printed(code) == ["finished", "stopped"]


def test_two_signals_at_once_stop_it_silently():
    code = """
    both = {signal.SIGINT, signal.SIGTERM}
    signal.pthread_sigmask(signal.SIG_BLOCK, both)
    for number in both:
        signal.raise_signal(number)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, both)"""
    assert printed(code) == ["stopped"]


def test_an_interrupt_in_a_finaliser_still_stops_the_run():
    code = """
    class Dying:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)
    with no_interrupt_lost():
        Dying()
        time.sleep(30)"""
    assert printed(code) == ["stopped"]


def test_dask_jobqueue_does_not_take_over_ctrl_c(tmp_path):
    code = """
    try:
        settings = ClusterSettings(jobqueue="slurm", jobqueue_options={"cores": 0})
        open_cluster(settings, 1).__enter__()
    except InputError:
        signal.raise_signal(signal.SIGINT)"""
    assert printed(code, cwd=tmp_path) == ["stopped"]
