"""Puts our SLURM executor in the place of the plugin's, before Snakemake makes one."""

import logging
import sys

from xrrmeta._pipeline.workflow.layout import Layout

# What our executor replaces or calls, none of which the plugin documents.
_HOOKS = ("run_job", "check_active_jobs", "cancel_jobs", "report_job_success", "report_job_error")

log = logging.getLogger(__name__)


def use_our_slurm_executor(layout: Layout) -> None:
    """Use our executor, or else the plugin's if it no longer has what ours builds on."""
    # Snakemake has imported each plugin that is installed.
    if not (plugin := sys.modules.get("snakemake_executor_plugin_slurm")):
        return
    hooked = all(hasattr(plugin.Executor, name) for name in _HOOKS)
    if not (hooked and hasattr(plugin, "validate_or_get_slurm_job_id")):
        log.warning("This version of the SLURM plugin is new to xrrmeta, and is used as it is.")
        return
    from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

    from xrrmeta._pipeline.clusters.slurm_executor import Executor

    Executor.layout = layout
    ExecutorPluginRegistry().get_plugin("slurm").executor = Executor
