rule assemble:
    input:
        ingested=out.ingested,
        receipts=receipts,
        sections=sections,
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


# It follows the tables, which withdraw earlier results. It precedes the report, which can fail.
rule parquet:
    input:
        adjusted=out.adjusted,
        receipts=receipts,
        sections=sections,
    output:
        studies=out.studies,
        pvalues=out.pvalues,
    log:
        out.logs / "parquet.log",
    priority: 1
    localrule: True
    conda:
        environment
    params:
        command=command("parquet"),
    shell:
        "{params.command:q} --log {log:q}"
