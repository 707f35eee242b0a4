rule design_ensemble:
    output:
        design=layout.work("designs"),
    log:
        layout.log("design_ensemble"),
    params:
        spec=lambda wildcards: plan.designs[wildcards.key].params,
    script:
        "../workflow_scripts/design_ensemble.py"
