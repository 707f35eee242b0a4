"""The `figures` section, and the figures that a study gets without asking."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal

from pydantic import model_validator

from ldpcpipe.errors import suggestion
from ldpcpipe.study.ensembles import ScaleFree
from ldpcpipe.study.fields import BadKey, Name, Names, Real, Section

if TYPE_CHECKING:
    from ldpcpipe.study.model import Study

CURVES = ("ber", "fer", "iterations")
OF_ENSEMBLES = ("thresholds", "exit", "evolution", "gamma")
OF_CODES = ("sparsity", "tanner", "network", "cycles")


class Figure(Section):
    """Changes the standard figure of that name, or adds one. `false` leaves a figure out."""

    kind: (
        Literal[
            "ber",
            "fer",
            "iterations",
            "thresholds",
            "exit",
            "evolution",
            "gamma",
            "sparsity",
            "tanner",
            "network",
            "cycles",
        ]
        | None
    ) = None
    """What a new figure shows."""
    simulation: Name | None = None
    """The simulation that a new figure of curves shows."""
    groups: Names | None = None
    """Show only these groups of codes, or of ensembles."""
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


def figure_specs(study: "Study") -> dict[str, dict[str, Any]]:
    specs = dict(_standard(study))
    for name, figure in study.figures.items():
        if name not in specs and not figure.kind:
            hint = suggestion(name, specs)
            raise BadKey(f"figures.{name}", f"is no standard figure, and has no kind. {hint}")
        specs[name] = specs.get(name, {}) | figure.settings()
        if specs[name].pop("draw"):
            _check(study, f"figures.{name}", specs[name])
        else:
            del specs[name]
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


def _groups_with(study: "Study", kind: str) -> list[str]:
    """The groups that have what a kind of figure shows."""
    if kind in OF_ENSEMBLES:
        wanted = ScaleFree if kind == "gamma" else object
        return [g for g, members in study.ensembles.items() if isinstance(members[0], wanted)]
    return [g for g, members in study.codes.items() if getattr(members[0].analyses, kind, True)]


def _check(study: "Study", key: str, spec: dict[str, Any]) -> None:
    groups = _groups_with(study, spec["kind"])
    if spec["kind"] in CURVES:
        if spec.get("simulation") not in study.simulations:
            hint = suggestion(spec.get("simulation"), study.simulations)
            raise BadKey(f"{key}.simulation", f"must name a simulation. {hint}")
        groups = list(study.simulations[spec["simulation"]].codes or groups)
    if not groups:
        raise BadKey(f"{key}.kind", f"the study has nothing for a '{spec['kind']}' figure.")
    for group in spec.get("groups", ()):
        if group not in groups:
            raise BadKey(f"{key}.groups", f"it has no group '{group}'. {suggestion(group, groups)}")
