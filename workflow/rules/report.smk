rule report:
    input:
        analyses=out.analyses,
        ingested=out.ingested,
        receipts=receipts,
    output:
        front_page=out.report,
    log:
        out.logs / "report.log",
    localrule: True
    conda:
        environment
    params:
        command=command("report"),
    shell:
        "exec {params.command:q} --log {log:q}"


rule conclude:
    input:
        run=out.run,
        front_page=out.report,
    output:
        finished=out.finished,
    log:
        out.logs / "conclude.log",
    localrule: True
    conda:
        environment
    params:
        command=command("conclude"),
    shell:
        "exec {params.command:q} --log {log:q}"
