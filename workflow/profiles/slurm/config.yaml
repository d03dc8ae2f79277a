# Each shard is one SLURM job. Its threads, memory and runtime come from its predicted cost.
# Give the site's options with: --default-resources slurm_partition=NAME slurm_account=NAME
executor: slurm
jobs: 100
# One failed shard does not keep the others from being stored.
keep-going: true
# A shared file system can be slow to show another node's files.
latency-wait: 60
# Where accounting is off, sacct fails silently and the run would never end.
slurm-status-command: squeue
slurm-jobname-prefix: xrrmeta
# As in the default profile, which --workflow-profile replaces.
nolock: true
rerun-incomplete: true
