rule simulation:
    output:
        table=out.simulation / "simulation.csv",
        page=out.simulation / "simulation.html",
        stamp=stamps["simulate"],
    log:
        out.logs / "simulate.log",
    conda:
        environment
    threads: workflow.cores
    params:
        command=command("simulate"),
    shell:
        "exec {params.command:q} --log {log:q} --stamp {output.stamp:q} --cores {threads}"
