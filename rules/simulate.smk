rule simulate_shard:
    input:
        code=lambda wildcards: layout.work("codes", plan.shards[wildcards.key].spec["code"]),
    output:
        tallies=layout.work("shards"),
    log:
        layout.log("simulate_shard"),
    threads: lambda wildcards: workflow.cores if plan.shards[wildcards.key].spec["exclusive"] else 1
    params:
        spec=lambda wildcards: plan.shards[wildcards.key].params,
    script:
        "../workflow_scripts/simulate_shard.py"
