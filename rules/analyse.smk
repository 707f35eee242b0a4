rule analyse_code:
    input:
        code=lambda wildcards: layout.work("codes", plan.analyses[wildcards.key].spec["code"]),
    output:
        analysis=layout.work("analyses"),
    log:
        layout.log("analyse_code"),
    params:
        spec=lambda wildcards: plan.analyses[wildcards.key].params,
    script:
        "../workflow_scripts/analyse_code.py"
