rule assemble:
    input:
        ingested=out.ingested,
        receipts=receipts,
        shares=shares,
    output:
        summary=out.summary,
        comparators=out.comparators,
        problems=out.problems,
        sensitivity=out.sensitivity,
        adjusted=out.adjusted,
        run=out.run,
    log:
        out.logs / "assemble.log",
    localrule: True
    conda:
        environment
    params:
        command=command("assemble"),
    shell:
        "{params.command:q} --log {log:q}"


rule parquet:
    input:
        receipts=receipts,
        shares=shares,
    output:
        studies=out.studies,
        pvalues=out.pvalues,
    log:
        out.logs / "parquet.log",
    localrule: True
    conda:
        environment
    params:
        command=command("parquet"),
    shell:
        "{params.command:q} --log {log:q}"
