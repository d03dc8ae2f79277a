# Each shard is one SLURM job. Its threads, memory and runtime come from its predicted cost.
# Give the site's options with: --default-resources slurm_partition=NAME slurm_account=NAME
executor: slurm
jobs: 100
# One failed shard does not keep the others from being stored.
keep-going: true
# A shared file system can be slow to show another node's files.
latency-wait: 60
# The pause between looks at the queue, which xrrmeta makes with squeue.
slurm-init-seconds-before-status-checks: 15
slurm-status-command: squeue
slurm-jobname-prefix: xrrmeta
# As in the default profile, which --workflow-profile replaces.
nolock: true
rerun-incomplete: true
