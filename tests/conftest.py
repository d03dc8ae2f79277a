import os

from hypothesis import settings

# Snakemake's SLURM plugin runs scontrol on loading. That must reach no site's SLURM, nor the DNS.
if "XRRMETA_REQUIRE_SLURM" not in os.environ:
    os.environ["SLURM_CONF"] = os.devnull

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
