rule ingest:
    input:
        files=files_read,
    output:
        analyses=out.analyses,
        ingested=out.ingested,
        studies=out.studies,
        stamp=stamps["ingest"],
    log:
        out.logs / "ingest.log",
    localrule: True
    conda:
        environment
    params:
        command=command("ingest"),
    shell:
        "exec {params.command:q} --log {log:q} --stamp {output.stamp:q}"
