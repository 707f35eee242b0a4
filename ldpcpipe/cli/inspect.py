"""ldpcpipe inspect"""

from ldpcpipe.cli.output import AsJson, MatrixFile, print_facts, print_json


def inspect(file: MatrixFile, as_json: AsJson = False) -> None:
    """Show a code's size, rank, girth, average path length and degrees."""
    from ldpcpipe.analysis.summary import summarise
    from ldpcpipe.formats import read_code
    from ldpcpipe.gf2 import rank

    code = read_code(file)
    facts = summarise(code, rank(code))
    if as_json:
        print_json(facts)
    else:
        del facts["network_degrees"]
        print_facts(facts)
