"""The `figures` section, and the figures that a study gets without asking."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from ldpcpipe.errors import suggestion
from ldpcpipe.study.claims import Table, Where, check_columns
from ldpcpipe.study.ensembles import ScaleFree
from ldpcpipe.study.fields import BadKey, Name, Names, Real, Section, listed

if TYPE_CHECKING:
    from ldpcpipe.study.model import Study

CURVES = ("fer", "ber", "iterations")
OF_ENSEMBLES = ("thresholds", "gamma", "exit", "evolution")
OF_CODES = ("cycles", "network", "sparsity", "tanner")
CAPTIONS = {
    "fer": "Frame error rate. An arrow hangs from the upper bound of a point with no errors.",
    "ber": "Bit error rate. An arrow hangs from the upper bound of a point with no errors.",
    "ratio": "Thick bars hold sampling noise, and thin ones add the spread between graphs.",
    "iterations": "Mean iterations a frame. A frame that fails counts in full.",
    "scatter": "A marker for each row of a table; lines join means.",
    "thresholds": "Thresholds by density evolution, against the cost of an iteration.",
    "gamma": "Thresholds of scale-free ensembles. A ringed one is unstable at its threshold.",
    "exit": "Mutual information of the true message densities, at the threshold.",
    "evolution": "Density evolution at several distances from the threshold.",
    "cycles": "Counts of the shortest cycles. Lines join the means over graphs.",
    "network": "Degrees in the network that joins two variables when they share a check.",
    "sparsity": "The ones of the parity-check matrix.",
    "tanner": "Tanner graphs: small ones whole, and of large ones a neighbourhood.",
}


class Figure(Section):
    """Changes the standard figure of that name, or adds one. `false` leaves a figure out."""

    kind: Literal[*CAPTIONS] | None = None  # type: ignore[valid-type]
    """What a new figure shows."""
    simulation: Name | None = None
    """The simulation that a new figure of curves shows."""
    comparison: Name | None = None
    """The comparison that a new `ratio` figure shows."""
    groups: Names | None = None
    """Show only these groups of codes, or of ensembles."""
    where: Where | None = None
    """Curves and `scatter`: show only the rows that have these values in these columns."""
    panel: str | None = None
    """Curves and `scatter`: a panel for each value of this column."""
    lines: (
        Annotated[
            tuple[Literal["uncoded", "shannon", "threshold", "normal_approximation"], ...],
            BeforeValidator(listed),
        ]
        | None
    ) = None
    """Error rates on AWGN: any of `uncoded`, `shannon`, `threshold`, and for FER
    `normal_approximation`."""
    table: Table | None = None
    """`scatter`: the table. By default `points`, with the columns of `codes`."""
    x: str | None = None
    """`scatter`: the column along the horizontal axis."""
    y: str | None = None
    """`scatter`: the column along the vertical axis."""
    colour: str | None = None
    """`scatter`: the column that picks a marker's look. By default `group`."""
    title: str | None = None
    """A heading over all panels."""
    x_range: tuple[Real, Real] | None = None
    """The ends of the horizontal axis."""
    y_range: tuple[Real, Real] | None = None
    """The ends of the vertical axis."""
    draw: bool = True
    """Whether to draw it at all."""

    @model_validator(mode="before")
    @classmethod
    def _switch(cls, given: Any) -> Any:
        return {"draw": given} if isinstance(given, bool) else given


# The kinds that each key applies to. Other keys apply to all.
_APPLIES = {
    **dict.fromkeys(("simulation", "where", "panel"), (*CURVES, "scatter")),
    **dict.fromkeys(("table", "x", "y", "colour"), ("scatter",)),
    "groups": tuple(kind for kind in CAPTIONS if kind != "ratio"),
    "comparison": ("ratio",),
    "lines": ("fer", "ber"),
}


def figure_specs(study: "Study") -> dict[str, dict[str, Any]]:
    specs = dict(_standard(study))
    for name, figure in study.figures.items():
        if name not in specs and not figure.kind:
            hint = suggestion(name, specs)
            raise BadKey(f"figures.{name}", f"is no standard figure, and has no kind. {hint}")
        specs[name] = specs.get(name, {}) | figure.settings()
        if not specs[name].pop("draw"):
            del specs[name]
            continue
        try:
            _check(study, specs[name])
        except BadKey as error:
            raise BadKey(f"figures.{name}.{error.key}", str(error)) from None
    return dict(sorted(specs.items()))


def _standard(study: "Study") -> Iterator[tuple[str, dict[str, Any]]]:
    if study.ensembles:
        yield from ((f"design-{kind}", {"kind": kind}) for kind in OF_ENSEMBLES if kind != "gamma")
    for group, members in study.ensembles.items():
        if len({member.gamma for member in members if isinstance(member, ScaleFree)}) > 1:
            yield f"{group}-gamma", {"kind": "gamma", "groups": [group]}
    for kind in OF_CODES:
        if _groups_with(study, kind):
            yield f"codes-{kind}", {"kind": kind}
    for simulation in study.simulations:
        yield from ((f"{simulation}-{k}", {"kind": k, "simulation": simulation}) for k in CURVES)
    for comparison in study.comparisons:
        yield f"{comparison}-ratio", {"kind": "ratio", "comparison": comparison}


def _groups_with(study: "Study", kind: str) -> list[str]:
    """The groups that have what a kind of figure shows."""
    if kind in OF_ENSEMBLES:
        wanted = ScaleFree if kind == "gamma" else object
        return [g for g, members in study.ensembles.items() if isinstance(members[0], wanted)]
    return [g for g, members in study.codes.items() if getattr(members[0].analyses, kind, True)]


def _check(study: "Study", spec: dict[str, Any]) -> None:
    kind, table = spec["kind"], spec.get("table", "points")
    for key in spec:
        if kind not in _APPLIES.get(key, CAPTIONS):
            raise BadKey(key, f"does not apply to a '{kind}' figure.")
    groups = _groups_with(study, "thresholds" if table == "ensembles" else kind)
    if kind == "ratio":
        _named(spec, "comparison", study.comparisons)
    if kind in CURVES or "simulation" in spec:
        simulation = _named(spec, "simulation", study.simulations)
        groups = list(simulation.codes or groups)
        if spec.get("lines") and simulation.channel != "awgn":
            raise BadKey("lines", "are for the AWGN channel.")
    if kind == "ber" and "normal_approximation" in spec.get("lines", ()):
        raise BadKey("lines", "the normal approximation is of the frame error rate.")
    if not groups:
        raise BadKey("kind", f"the study has nothing for a '{kind}' figure.")
    for group in spec.get("groups", ()):
        if group not in groups:
            raise BadKey("groups", f"it has no group '{group}'. {suggestion(group, groups)}")
    for key in ("x", "y") * (kind == "scatter"):
        check_columns(key, table, [spec.get(key, "")], numeric=True)
    for key in spec.keys() & {"panel", "colour", "where"}:
        check_columns(key, table, spec[key] if key == "where" else [spec[key]])


def _named(spec: dict[str, Any], key: str, defined: dict[str, Any]) -> Any:
    if spec.get(key) not in defined:
        raise BadKey(key, f"must name a {key}. {suggestion(spec.get(key), defined)}")
    return defined[spec[key]]
