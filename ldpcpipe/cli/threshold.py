"""The command `ldpcpipe threshold`, which runs density evolution on one ensemble.

The ensemble is regular, published, or given by its degree distributions λ and ρ. The options are
checked by the models of a study's `ensembles` and `thresholds`.
"""

from typing import Annotated, Any

from typer import Argument, Option

from ldpcpipe.cli.options.validation import validate_options
from ldpcpipe.cli.output import AsJson, print_facts, print_json
from ldpcpipe.errors import InputError
from ldpcpipe.study.load import validate
from ldpcpipe.study.sections.ensembles import Explicit, Family, Published, Regular
from ldpcpipe.study.sections.thresholds import Thresholds

_SHARES_HELP = "degree:share pairs, such as 2:0.3,3:0.7."


def threshold(
    ensemble: Annotated[
        str | None, Argument(help="Regular weights such as 3,6, or a published name such as rsu10.")
    ] = None,
    lam: Annotated[str | None, Option("--lambda", help=f"The variables' {_SHARES_HELP}")] = None,
    rho: Annotated[str | None, Option(help=f"The checks' {_SHARES_HELP}")] = None,
    perspective: Annotated[str, Option(help="Whether shares are by edge or by node.")] = "edge",
    channel: Annotated[str, Option(help="Add bsc or bec, or both: bsc,bec.")] = "awgn",
    levels: Annotated[int | None, Option(help="Steps of the grid of |LLR|; at least 128.")] = None,
    target_error: Annotated[
        float | None, Option(help="Add the limited threshold for this error; 1e-6.")
    ] = None,
    max_iterations: Annotated[
        int | None, Option(help="Add the limited threshold for this many iterations; 2000.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compute an ensemble's threshold, stability bound and gap to the Shannon limit."""
    from ldpcpipe.design.summary import UNSTABLE_NOTE, summarise_ensemble
    from ldpcpipe.design.thresholds import analyse_ensemble

    chosen_ensemble = _ensemble_family(ensemble, lam, rho, perspective).ensemble()
    settings = validate_options(
        Thresholds,
        channels=channel.split(","),
        levels=levels,
        target_error=target_error,
        max_iterations=max_iterations,
    )
    facts = {
        **summarise_ensemble(chosen_ensemble),
        **analyse_ensemble(chosen_ensemble, settings.record()),
    }
    # Lists are too long to print.
    facts = {key: value for key, value in facts.items() if not isinstance(value, list)}
    if as_json:
        print_json(facts)
        return
    print_facts(facts)
    if facts.get("stable") is False:
        print(UNSTABLE_NOTE.capitalize())


def _ensemble_family(
    name: str | None, lam: str | None, rho: str | None, perspective: str
) -> Family:
    """Return the study's model of the ensemble that the argument, or --lambda and --rho, give."""
    if lam and rho and not name:
        sides = {"lambda": _parse_shares("--lambda", lam), "rho": _parse_shares("--rho", rho)}
        return validate_options(Explicit, family="explicit", perspective=perspective, **sides)
    if not name or lam or rho:
        raise InputError("give either an ensemble, such as 3,6 or rsu10, or --lambda and --rho.")
    if "," in name:
        column_weight, _, row_weight = name.strip("()").partition(",")
        return validate(
            Regular, {"family": "regular", "column_weight": column_weight, "row_weight": row_weight}
        )
    return validate(Published, {"family": "published", "name": name})


def _parse_shares(option: str, text: str) -> dict[str, Any]:
    """Return the share of each degree in a list of degree:share pairs, both still as text.

    A degree without a share has the share 1. `option` names the option in an error's message.

    >>> _parse_shares("--lambda", "2:0.3,3:0.7"), _parse_shares("--rho", "6")
    ({'2': '0.3', '3': '0.7'}, {'6': 1})
    """
    shares: dict[str, Any] = {}
    for pair in text.strip("{}").split(","):
        degree, *rest = (number.strip() for number in pair.split(":"))
        if degree in shares or len(rest) > 1:
            raise InputError(f"{option}: give each degree once, in {_SHARES_HELP}")
        shares[degree] = rest[0] if rest else 1
    return shares
