rule assemble:
    input:
        analyses=out.analyses,
        ingested=out.ingested,
        receipts=receipts,
    output:
        summary=out.summary,
        comparators=out.comparators,
        problems=out.problems,
        sensitivity=out.sensitivity,
        pvalues=out.pvalues,
        run=out.run,
    log:
        out.logs / "assemble.log",
    localrule: True
    conda:
        environment
    params:
        command=command("assemble"),
    shell:
        "exec {params.command:q} --log {log:q}"
