"""Our SLURM executor stands on private parts of Snakemake's plugin, and can do without them."""

import pytest

from tests.support import run

SCRIPT = """
import snakemake_executor_plugin_slurm as plugin
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry
from xrrmeta._pipeline.clusters.profile import use_our_slurm_executor
from xrrmeta._pipeline.workflow.layout import Layout

{change}
use_our_slurm_executor(Layout("results"))
print(ExecutorPluginRegistry().get_plugin("slurm").executor.__module__)
"""


@pytest.mark.slow
@pytest.mark.parametrize("change", ["", "del plugin.validate_or_get_slurm_job_id"])
def test_the_plugin_is_used_as_it_is_once_it_has_changed(change):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    done = run("python", "-c", SCRIPT.format(change=change))
    assert done.stdout.startswith("snakemake_executor_plugin_slurm" if change else "xrrmeta.")
    assert ("is used as it is" in done.stderr) == bool(change)
