"""What can be checked of submitted workers with no queueing system."""

import shlex
import shutil
import ssl
import stat
import subprocess
import sys
from contextlib import ExitStack
from itertools import pairwise

import dask
import psutil
import pytest
from distributed import Client, Security

from xrrmeta._cli.main import main
from xrrmeta._errors import InputError
from xrrmeta._pipeline.clusters import open_cluster
from xrrmeta._pipeline.clusters.job_scripts import JobScripts
from xrrmeta._pipeline.clusters.keys import temporary_keys
from xrrmeta._pipeline.clusters.submitted import tls_scheduler
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._pipeline.workflow.run import Run
from xrrmeta._settings.cluster import ClusterSettings

# All text, as a flag gives them.
SITE = {"queue": "short", "cores": "8", "memory": "16GiB", "walltime": "02:00"}
SITE |= {"interface": "ib0", "job_script_prologue": "module load python"}


@pytest.mark.parametrize(
    ("system", "options", "prefix", "directives"),
    [
        (
            "slurm",
            {"account": "lab"},
            "#SBATCH",
            ["-p short", "-A lab", "--cpus-per-task=8", "--mem=16G", "-t 02:00"],
        ),
        (
            "pbs",
            {"account": "lab"},
            "#PBS",
            ["-q short", "-A lab", "-l select=1:ncpus=8:mem=16GB", "-l walltime=02:00"],
        ),
        (
            "sge",
            {"project": "lab", "resource_spec": "m_mem_free=2G"},
            "#$",
            ["-q short", "-P lab", "-l m_mem_free=2G", "-l h_rt=02:00"],
        ),
        (
            "lsf",
            {"project": "lab", "lsf_units": "mb"},
            "#BSUB",
            ["-q short", '-P "lab"', "-n 8", "-M 17180", "-W 02:00"],
        ),
    ],
)
def test_job_script_holds_the_sites_options(tmp_path, system, options, prefix, directives):
    keys = tmp_path / "it's a folder"
    options = SITE | options | {"job_extra_directives": ["-x extra"]}
    script = JobScripts(system, options, keys, tmp_path).write("w", "tls://head:1").read_text()
    subprocess.run(["bash", "-n"], input=script, text=True, check=True)
    lines = script.splitlines()
    header = lines[: next(i for i, line in enumerate(lines) if line and line[0] != "#")]
    assert {f"{prefix} {directive}" for directive in [*directives, "-x extra"]} <= set(header)
    assert lines[-2] == "module load python"
    words = shlex.split(lines[-1])
    assert words[:5] == [sys.executable, "-P", "-m", "distributed.cli.dask_worker", "tls://head:1"]
    value = dict(pairwise(words))
    assert (value["--nworkers"], value["--nthreads"], value["--interface"]) == ("8", "1", "ib0")
    assert (value["--protocol"], value["--tls-key"]) == ("tls", str(keys / "key.pem"))
    assert value["--dashboard-address"] == "127.0.0.1:0"


def script_of(system, folder, **options):
    return JobScripts(system, options, folder, folder).write("w", "tls://head:1").read_text()


def test_the_setting_overrides_dasks_configuration_which_overrides_the_default(tmp_path):
    with dask.config.set({"jobqueue.slurm.cores": 2, "jobqueue.slurm.memory": "5GiB"}):
        script = script_of("slurm", tmp_path, memory="3GiB")
    assert "--cpus-per-task=2\n#SBATCH --mem=3G" in script


@pytest.mark.parametrize(
    ("given", "written"),
    [("01:00:00", "01:00"), ("47:59:01", "48:00"), ("02:30", "02:30"), ("90", "90")],
)
def test_lsf_gets_its_walltime_in_hours_and_minutes(tmp_path, given, written):
    assert f"\n#BSUB -W {written}\n" in script_of("lsf", tmp_path, walltime=given)


@pytest.mark.parametrize(("system", "prefix"), [("sge", "#$"), ("pbs", "#PBS")])
def test_the_shell_is_bash_unless_the_site_chooses_one(tmp_path, system, prefix):
    assert f"\n{prefix} -S /bin/bash\n" in script_of(system, tmp_path)
    assert script_of(system, tmp_path, job_extra_directives="-S /bin/zsh").count(" -S ") == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"partition": "a"}, "Did you mean 'queue'"),
        ({"security": "none"}, "Unknown name 'security'"),
        ({"scheduler_options": {"protocol": "tcp"}}, "should be a mapping of"),
        ({"cores": "0"}, "at least 1"),
        ({"cores": 4, "processes": 3}, "multiple of processes"),
        ({"memory": 8}, "with its unit"),
        ({"walltime": 3600}, "in quotes"),
        ({"nanny": "perhaps"}, "true or false"),
    ],
)
def test_a_mistaken_option_is_named(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        JobScripts("slurm", options, tmp_path, tmp_path)


def test_a_missing_queueing_system_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    settings = ClusterSettings(jobqueue="pbs", jobqueue_options={"interface": "lo"})
    with pytest.raises(InputError, match="no qsub"), open_cluster(settings, 1, Layout(tmp_path)):
        pass
    assert not list(tmp_path.rglob("*.pem"))


@pytest.mark.parametrize("module", ["dask_jobqueue", "cryptography"])
def test_a_missing_extra_says_what_to_install(monkeypatch, module):
    monkeypatch.setitem(sys.modules, module, None)
    with (
        pytest.raises(InputError, match=r"pip install 'xrrmeta\[cluster\]'"),
        open_cluster(ClusterSettings(jobqueue="slurm"), 1),
    ):
        pass


def test_a_missing_executor_says_what_to_install(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "snakemake_executor_plugin_slurm", None)
    assert main(["run", "--outdir", str(tmp_path), "--", "--workflow-profile", "slurm"]) == 2
    assert "pip install 'xrrmeta[cluster]'" in capsys.readouterr().err


def listening():
    sockets = psutil.Process().net_connections()
    return {socket.laddr for socket in sockets if socket.status == psutil.CONN_LISTEN}


def test_the_scheduler_for_other_nodes_refuses_a_client_without_its_keys(tmp_path):
    before = listening()
    with ExitStack() as stack:
        security, folder = stack.enter_context(temporary_keys(tmp_path))
        modes = [stat.S_IMODE(path.stat().st_mode) for path in (folder, *folder.iterdir())]
        assert modes == [0o700, 0o600, 0o600]
        address = tls_scheduler(stack, {"host": "127.0.0.1"}, security).address
        assert {socket.ip for socket in listening() - before} == {"127.0.0.1"}

        class NoCertificate(Security):
            def get_connection_args(self, role):
                context = ssl.create_default_context(cadata=security.tls_ca_file)
                context.check_hostname = False
                return {"ssl_context": context}

        strangers = [
            (address.replace("tls://", "tcp://"), None),
            (address, NoCertificate()),
            (address, Security.temporary()),
        ]
        for target, keys in strangers:
            with pytest.raises(OSError, match=r"connect|handshake|closed|SSL|TLS"):
                Client(target, security=keys, timeout=0.5)
        with Client(address, security=security) as client:
            assert client.run_on_scheduler(lambda: "admitted") == "admitted"
    assert not folder.exists()


def test_the_next_run_removes_the_keys_of_a_killed_one(tmp_path):
    job = Run({"outdir": str(tmp_path / "out")})
    with temporary_keys(tmp_path) as (_, folder):
        left = shutil.copytree(folder, job.layout.work / folder.name)
    job.start()
    assert not left.exists()
