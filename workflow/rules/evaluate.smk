rule plan:
    input:
        analyses=out.analyses,
    output:
        plan=out.plan,
        shards=[out.shard(shard) for shard in range(job.shards)],
        stamp=stamps["plan"],
    log:
        out.logs / "plan.log",
    localrule: True
    conda:
        environment
    params:
        command=command("plan"),
    shell:
        "exec {params.command:q} --log {log:q} --stamp {output.stamp:q}"


rule evaluate:
    input:
        plan=out.plan,
        shard=out.shard("{shard}"),
    output:
        receipt=out.receipt("{shard}"),
    log:
        out.logs / "evaluate-{shard}.log",
    retries: cluster_retries
    localrule: job.has_own_cluster
    conda:
        environment
    threads: threads_of
    resources:
        mem_mb=requested("mem_mb"),
        runtime=requested("runtime"),
    params:
        command=command("evaluate"),
    shell:
        "exec {params.command:q} --log {log:q} --shard {wildcards.shard} --cores {threads}"
