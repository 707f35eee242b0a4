rule analyse_code:
    input:
        code=lambda wildcards: layout.work("codes", plan.analyses[wildcards.key].spec["code"]),
    output:
        analysis=layout.work("analyses"),
    log:
        layout.log("analyse_code"),
    script:
        "../workflow_scripts/analyse_code.py"
