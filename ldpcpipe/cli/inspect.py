"""ldpcpipe inspect"""

from typing import Annotated

from typer import Option

from ldpcpipe.cli.matrix import Format, Lifting, MatrixFile, Transpose, Variable
from ldpcpipe.cli.output import AsJson, print_facts, print_json
from ldpcpipe.study.codes import Analyses


def inspect(
    file: MatrixFile,
    cycles: Annotated[
        bool, Option("--cycles", help="Count short cycles and local girths.")
    ] = False,
    format: Format = None,
    lifting: Lifting = None,
    variable: Variable = None,
    transpose: Transpose = None,
    as_json: AsJson = False,
) -> None:
    """Show a code's size, rank, girth, average path length and degrees."""
    from ldpcpipe.formats import read_code

    code = read_code(
        file, format, lifting, variable, transpose
    )  # a bad file fails before numba loads

    from ldpcpipe.analysis.summary import summarise
    from ldpcpipe.gf2 import with_rank

    analyses = Analyses(cycles=cycles, local_girth=cycles).settings()
    facts = summarise(with_rank(code), analyses)
    if as_json:
        print_json(facts)
    else:
        del facts["network_degrees"]
        print_facts(facts)
