rule evaluate:
    input:
        plan=out.plan,
    output:
        receipt=out.receipt("{shard}"),
        sections=temp(directory(out.sections("{shard}"))),
    log:
        out.logs / "evaluate-{shard}.log",
    retries: cluster_retries
    localrule: job.has_cluster
    conda:
        environment
    threads: threads_of
    resources:
        mem_mb=requested("mem_mb"),
        runtime=requested("runtime"),
    params:
        command=command("evaluate"),
    shell:
        "{params.command:q} --log {log:q} --index {wildcards.shard} --cores {threads}"
