rule simulation:
    input:
        nothing=clear_way("simulate"),
    output:
        table=out.simulation / "simulation.csv",
        page=out.simulation / "simulation.html",
        stamp=stamps["simulate"],
    log:
        out.logs / "simulate.log",
    retries: cluster_retries
    localrule: job.has_cluster
    conda:
        environment
    threads: threads_of
    resources:
        mem_mb=requested("mem_mb"),
        runtime=requested("runtime"),
    params:
        command=command("simulate"),
    shell:
        "{params.command:q} --log {log:q} --stamp {output.stamp:q} --cores {threads}"
