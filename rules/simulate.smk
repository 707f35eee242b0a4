def is_exclusive(wildcards):
    return plan.shards[wildcards.key].spec["exclusive"]


rule simulate_shard:
    input:
        code=lambda wildcards: layout.work("codes", plan.shards[wildcards.key].spec["code"]),
    output:
        tallies=layout.work("shards"),
    log:
        layout.log("simulate_shard"),
    # Snakemake cuts threads down to the cores that there are, which leaves none for other jobs.
    threads: lambda wildcards: 1024 if is_exclusive(wildcards) and workflow.local_exec else 1
    resources:
        mem_mb=memory_by_input(40),
        runtime=minutes(240),
        slurm_extra=lambda wildcards: "--exclusive" if is_exclusive(wildcards) else "",
    params:
        spec=lambda wildcards: plan.shards[wildcards.key].params,
    script:
        "../workflow_scripts/simulate_shard.py"
