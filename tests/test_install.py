"""The wheel, in a clean environment outside the checkout that is neither active nor writable."""

import os
import shutil
import subprocess
import venv

import pytest

from tests.app.support import started_app
from tests.support import PAPER_DATA, ROOT, read_rows, run

pytestmark = pytest.mark.install


def lower_limit_from_r(work, commands):
    """Install the R package from a copy, and let it find the command on the PATH."""
    shutil.copytree(ROOT / "r", work / "r")
    shutil.copy(PAPER_DATA / "rosiglitazone_mi.csv", work)
    script = (
        'install.packages("r", ".", repos = NULL, type = "source", quiet = TRUE);'
        'library(xrrmeta, lib.loc = ".");'
        'cat(review(read.csv("rosiglitazone_mi.csv"), preset = "paper")$results$ci_low)'
    )
    env = {"PATH": f"{commands}:{os.environ['PATH']}", "HOME": str(work.parent / "home")}
    return float(subprocess.check_output(["Rscript", "-e", script], cwd=work, env=env))


def test_the_wheel_runs_the_workflow_and_the_page(tmp_path):
    run("python", "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    [wheel], environment, work = tmp_path.glob("*.whl"), tmp_path / "env", tmp_path / "work"
    venv.create(environment, with_pip=True)
    install = ["install", "--quiet", "--constraint", ROOT / "constraints.txt", wheel]
    subprocess.run([environment / "bin/pip", *install], check=True)
    work.mkdir()

    def xrrmeta(*words):
        # Permissions do not bind root, so root gets a read-only mount instead.
        protect = 'mount --bind -o ro "$0" "$0"' if os.geteuid() == 0 else 'chmod -R a-w "$0"'
        private = ["unshare", "--mount"] if os.geteuid() == 0 else []
        script = f'{protect} && ! touch "$0/probe" 2>/dev/null && exec "$@"'
        return subprocess.run(
            [*private, "sh", "-c", script, environment, environment / "bin/xrrmeta", *words],
            cwd=work,
            env={"PATH": os.defpath + ":/usr/sbin", "HOME": str(tmp_path / "home")},
            capture_output=True,
            text=True,
        )

    done = xrrmeta("run", "--outdir", "out", "--cores", "2")
    assert done.returncode == 0, done.stderr
    limits = {row["review"]: float(row["ci_low"]) for row in read_rows(work / "out/summary.csv")}
    expected = {"face_masks": 0.112, "rosiglitazone_cvd": 0.577, "rosiglitazone_mi": 0.505}
    assert limits == pytest.approx(expected, abs=0.01)
    assert "rosiglitazone_mi" in (work / "out/report.html").read_text(encoding="utf-8")
    with started_app(work, [environment / "bin/xrrmeta"], HOME=str(tmp_path / "home")) as app:
        assert b"Drop files here" in app.request("GET", "").body
        app.ask("PUT", "files?name=masks.csv", (PAPER_DATA / "face_masks.csv").read_bytes())
        app.finish()
        assert b",0.112," in app.request("GET", "results/summary.csv").body
    if shutil.which("Rscript"):
        limit = lower_limit_from_r(work, environment / "bin")
        assert limit == limits["rosiglitazone_mi"]
    subprocess.run(["chmod", "-R", "u+w", environment], check=True)
    shutil.rmtree(environment)
