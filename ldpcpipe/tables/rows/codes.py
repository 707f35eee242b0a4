"""Rows of the tables that describe ensembles and codes, as opposed to their error rates.

`gather.py` merges the JSON results of all the jobs of one ensemble or code into a dict of
*properties*, and passes it here. The dict itself is the row of `ensembles` or `codes`. Its nested
lists and dicts become rows of further tables. Each row is yielded with the name of its table.

Three tables describe a code's low-weight structures. Two hold counts: `codewords` by weight, and
`trapping_sets` by (a, b) class. The third, `sets`, lists single codewords and trapping sets, each
with its variable nodes. The properties that fill these tables are:

- `spectrum`: counts, as (weight, transmitted weight, number of codewords);
- `trapping_sets`: counts, as one ready-made row for each (a, b) class;
- `words`: a list of codewords, each given by the positions of its ones;
- `sets`: a list of trapping sets, as (variable nodes, number of unsatisfied checks, is absorbing).

An analysis stores only a limited number of sets, so the lists may be shorter than the counts say.
"""

from collections.abc import Iterator

from ldpcpipe.design.summary import UNSTABLE_NOTE
from ldpcpipe.ensemble import Ensemble, node_shares
from ldpcpipe.study.columns import Row
from ldpcpipe.tables.rows.floors import set_columns


def ensemble_rows(properties: Row) -> Iterator[tuple[str, Row]]:
    """Yield one ensemble's rows of `ensembles`, `evolution`, `exit` and `distributions`.

    `feasible` is false if the study's parameters give no valid degree distribution. Such an
    ensemble has only its row of `ensembles`, whose `note` gives the reason.
    """
    label = {"ensemble": properties["ensemble"]}
    if properties.get("stable") is False:
        properties = properties | {"note": UNSTABLE_NOTE}
    yield "ensembles", properties
    for table in "evolution", "exit":
        for row in properties.get(table, ()):
            yield table, label | row
    if properties["feasible"]:
        for row in _distribution_rows(Ensemble.from_json(properties)):
            yield "distributions", label | row


def _distribution_rows(ensemble: Ensemble) -> Iterator[Row]:
    """Yield each degree's share of the edges and of the nodes, for variable and check nodes."""
    for nodes, edge_shares in ("variable", ensemble.lam), ("check", ensemble.rho):
        for degree, node_share in node_shares(edge_shares).items():
            yield {
                "nodes": nodes,
                "degree": degree,
                "edge_share": edge_shares[degree],
                "node_share": node_share,
            }


def code_rows(properties: Row) -> Iterator[tuple[str, Row]]:
    """Yield one code's row of `codes`, and its rows of the tables that its analyses fill."""
    yield "codes", properties
    rows_by_table = {
        "degrees": _degree_rows(properties),
        "cycles": _cycle_rows(properties),
        "codewords": _spectrum_rows(properties),
        "trapping_sets": properties.get("trapping_sets", ()),
        "sets": _set_rows(properties),
    }
    for table, rows in rows_by_table.items():
        for row in rows:
            yield table, {"code": properties["code"]} | row


def _degree_rows(properties: Row) -> Iterator[Row]:
    """Yield the number of nodes of each degree.

    The "network" is the graph that joins two variable nodes if they share a check node.
    """
    for nodes in "variable", "check", "network":
        for degree, count in properties.get(f"{nodes}_degrees", {}).items():
            yield {"nodes": nodes, "degree": int(degree), "count": count}


def _cycle_rows(properties: Row) -> Iterator[Row]:
    """Yield, for each length, the number of cycles and of variable nodes with that local girth.

    A node's local girth is the length of the shortest cycle through it. None means not counted.
    """
    cycle_counts = properties.get("cycles", {})
    local_girths = properties.get("local_girths") or {}
    for length in sorted({*cycle_counts, *local_girths}, key=int):
        yield {
            "length": int(length),
            "cycles": cycle_counts.get(length),
            "variables": local_girths.get(length, 0) if local_girths else None,
        }


def _spectrum_rows(properties: Row) -> Iterator[Row]:
    """Yield the number of codewords found with each pair of `weight` and `sent_weight`.

    `weight` counts all the ones of a codeword. `sent_weight` counts each as often as it is
    transmitted: never if it is punctured, and several times if it is repeated. Codewords that were
    counted but not stored are taken to have `sent_weight` equal to `weight`. `exact` says that
    the analysis has counted every codeword of this `weight`.
    """
    for weight, sent_weight, count in properties.get("spectrum", ()):
        yield {
            "weight": weight,
            "sent_weight": sent_weight,
            "count": count,
            "exact": weight <= properties["codewords_exact_to"],
        }


def _set_rows(properties: Row) -> Iterator[Row]:
    """Yield the variable nodes of each listed codeword and trapping set."""
    for variables in properties.get("words", ()):
        yield set_columns("codeword", variables, unsatisfied=0)
    for variables, unsatisfied, absorbing in properties.get("sets", ()):
        yield set_columns("trapping_set", variables, unsatisfied) | {"absorbing": absorbing}
