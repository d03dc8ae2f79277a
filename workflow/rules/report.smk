rule report:
    input:
        ingested=out.ingested,
        receipts=receipts,
        sections=sections,
        adjusted=out.adjusted,
    output:
        front_page=out.report,
        documents=[out.outdir / name for name in job.settings.export_files],
    log:
        out.logs / "report.log",
    localrule: True
    conda:
        environment
    threads: (workflow.resource_settings.cores or 1) if job.settings.export else 1
    params:
        command=command("report"),
    shell:
        "{params.command:q} --log {log:q} --cores {threads}"


rule conclude:
    input:
        run=out.run,
        front_page=out.report,
        pvalues=out.pvalues,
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
        "{params.command:q} --log {log:q}"
