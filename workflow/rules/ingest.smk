rule read:
    input:
        files=files_read,
    output:
        account=out.account("{part}"),
        stamp=job.stamp("read-{part}"),
    log:
        out.logs / "read-{part}.log",
    retries: cluster_retries
    localrule: job.has_cluster
    conda:
        environment
    resources:
        mem_mb=requested_for_reading("mem_mb"),
        runtime=requested_for_reading("runtime"),
    params:
        command=command("read"),
    shell:
        "{params.command:q} --log {log:q} --stamp {output.stamp:q} --index {wildcards.part}"


rule ingest:
    input:
        files=files_read,
        nothing=clear_way("ingest"),
        accounts=[path for part in parts_apart for path in expand(rules.read.output, part=part)],
    output:
        ingested=out.ingested,
        plan=out.plan,
        stamp=stamps["ingest"],
    log:
        out.logs / "ingest.log",
    localrule: True
    conda:
        environment
    params:
        command=command("ingest"),
    shell:
        "{params.command:q} --log {log:q} --stamp {output.stamp:q}"
