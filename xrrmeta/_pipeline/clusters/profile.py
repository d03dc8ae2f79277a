"""Puts our SLURM executor in the place of the plugin's, before Snakemake makes one."""

import sys

from xrrmeta._pipeline.workflow.layout import Layout


def use_our_slurm_executor(layout: Layout) -> None:
    # Snakemake has imported each plugin that is installed.
    if not sys.modules.get("snakemake_executor_plugin_slurm"):
        return
    from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

    from xrrmeta._pipeline.clusters.slurm_executor import Executor

    Executor.layout = layout
    ExecutorPluginRegistry().get_plugin("slurm").executor = Executor
