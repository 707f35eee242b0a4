"""The `ensembles` section: a model for each family."""

from abc import abstractmethod
from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, model_validator

from ldpcpipe.design.published import PUBLISHED
from ldpcpipe.design.scale_free import poisson_parameter, scale_free
from ldpcpipe.design.summary import summarise
from ldpcpipe.ensemble import Ensemble
from ldpcpipe.study.fields import Degree, Rate, Real, Section
from ldpcpipe.study.grids import grid


class Family(Section):
    @abstractmethod
    def ensemble(self) -> Ensemble: ...

    def facts(self) -> dict[str, Any]:
        """What the `ensembles` table says of it."""
        return self.settings() | summarise(self.ensemble())

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self.ensemble()
        return self


class ScaleFree(Family):
    """Variable degrees follow a power law; checks have three neighbouring degrees."""

    family: Literal["scale_free"]
    max_degree: Annotated[Degree, Field(ge=2)]
    """The largest variable degree, dv."""
    gamma: Annotated[Real, Field(ge=0, le=20)]
    """The exponent γ."""
    max_check_degree: Annotated[Degree, Field(ge=3)]
    """The largest check degree, dc."""
    rate: Rate = 0.5
    """The design rate."""

    def ensemble(self) -> Ensemble:
        return scale_free(self.max_degree, self.gamma, self.max_check_degree, self.rate)

    def facts(self) -> dict[str, Any]:
        mu = poisson_parameter(self.max_degree, self.gamma, self.max_check_degree, self.rate)
        return super().facts() | {"mu": mu}


class Published(Family):
    """An optimised rate-1/2 ensemble of Richardson, Shokrollahi & Urbanke 2001."""

    family: Literal["published"]
    name: Literal["rsu10", "rsu15", "rsu20", "rsu30", "rsu50"]
    """The number is the largest variable degree."""

    def ensemble(self) -> Ensemble:
        return PUBLISHED[self.name]


class Regular(Family):
    """All variables have one degree, and all checks another."""

    family: Literal["regular"]
    column_weight: Degree
    """The degree of a variable."""
    row_weight: Degree
    """The degree of a check."""

    def ensemble(self) -> Ensemble:
        return Ensemble.normalised({self.column_weight: 1}, {self.row_weight: 1})


class Explicit(Family):
    """Coefficients keyed by node degree. Each side must sum to 1, within rounding."""

    family: Literal["explicit"]
    lam: dict[Degree, Real] = Field(alias="lambda")
    """The variables' side."""
    rho: dict[Degree, Real]
    """The checks' side."""
    perspective: Literal["edge", "node"] = "edge"
    """Whether the coefficients are shares of the edges or of the nodes."""

    def ensemble(self) -> Ensemble:
        make = Ensemble.normalised if self.perspective == "edge" else Ensemble.from_nodes
        return make(self.lam, self.rho)


AnyFamily = ScaleFree | Published | Regular | Explicit
EnsembleGroup = Annotated[
    tuple[Annotated[AnyFamily, Field(discriminator="family")], ...], grid("family", AnyFamily)
]


def design(settings: dict[str, Any]) -> dict[str, Any]:
    """The distributions and the facts of the ensemble that one member of a group describes."""
    family: Family = TypeAdapter(
        Annotated[AnyFamily, Field(discriminator="family")]
    ).validate_python(settings)
    return family.facts()
