rule plan:
    input:
        analyses=out.analyses,
    output:
        plan=out.plan,
        shards=[out.shard(shard) for shard in range(job.shards)],
        stamp=stamps["plan"],
    log:
        out.logs / "plan.log",
    conda:
        environment
    localrule: True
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
    conda:
        environment
    threads: max(1, workflow.cores // job.shards)
    params:
        command=command("evaluate"),
    shell:
        "exec {params.command:q} --log {log:q} --shard {wildcards.shard} --cores {threads}"
