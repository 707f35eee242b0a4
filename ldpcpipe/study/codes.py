"""The `codes` section: a model for each construction."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from ldpcpipe.construct.bounds import first_coordinates, prime_power, refuse_impossible
from ldpcpipe.ensemble import DegreeCounts
from ldpcpipe.errors import InputError
from ldpcpipe.limits import MAX_LENGTH
from ldpcpipe.positions import positions, refuse_positions
from ldpcpipe.study.fields import BadKey, Degree, Length, Name, Section, Seed, Whole, at_key
from ldpcpipe.study.grids import grid

_Position = Annotated[Whole, Field(ge=0, lt=MAX_LENGTH)]


class Analyses(Section):
    """The costly analyses of a group of codes."""

    rank: bool | None = None
    """The rank over GF(2). By default, up to n = 200,000. Without it, k is taken to be n − m."""
    apl: bool = True
    """The average path length and the diameter."""
    network: bool = True
    """The degrees of the variable-node network."""
    cycles: bool = False
    """The counts of the shortest cycles."""
    local_girth: bool = False
    """The shortest cycle through each variable."""


class Span(Section):
    start: _Position = Field(alias="from")
    to: _Position
    step: Annotated[Whole, Field(ge=1)] = 1

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.to < self.start:
            raise BadKey("to", "must not be below from.")
        return self


def _positions(given: Any) -> Any:
    if isinstance(given, dict):
        return Span.model_validate(given).settings()
    if not isinstance(given, list | tuple | range):
        raise InputError("give positions from 0 as a list, or as {from: 0, to: 99}.")
    return sorted(set(TypeAdapter(list[_Position]).validate_python(list(given))))


Positions = Annotated[
    Any, BeforeValidator(_positions, json_schema_input_type=list[int] | dict[str, int])
]


class Construction(Section):
    construction: str
    analyses: Analyses = Field(default_factory=Analyses)
    """Switches for the costly [analyses](#analyses)."""
    puncture: Positions = None
    """Positions, from 0, that are not sent: a list, or `{from, to, step}`."""
    shorten: Positions = None
    """Positions that are fixed to 0, and so removed."""

    def spec(self, seed: int) -> dict[str, Any]:
        """What it takes to build the code, but for the ensemble. `seed` is the study's.

        Defaults stay out of the settings, so that a release with new options redoes nothing.
        """
        shared = {"construction", "ensemble", "analyses", "puncture", "shorten"}
        return {
            "construction": self.construction,
            "settings": self.model_dump(mode="json", exclude_defaults=True, exclude=shared),
            "rank": self.analyses.rank,
            "puncture": self.puncture,
            "shorten": self.shorten,
        }


class Drawn(Construction):
    """A construction that draws a graph with an ensemble's degrees."""

    ensemble: Name
    """A name from `ensembles`."""
    n: Length
    """The block length."""
    seed: Seed | None = None
    """Picks the graph. By default, the study's seed."""

    def check_degrees(self, counts: DegreeCounts) -> None:
        """Refuse degrees for which it cannot succeed."""
        refuse_impossible(counts, 4)

    def spec(self, seed: int) -> dict[str, Any]:
        spec = super().spec(seed)
        return spec | {"settings": {"n": self.n, "seed": seed} | spec["settings"]}

    @model_validator(mode="after")
    def _within_length(self) -> Self:
        refuse_positions(self.n, set(positions(self.puncture)), set(positions(self.shorten)))
        return self


class Peg(Drawn):
    """Progressive edge growth."""

    construction: Literal["peg"]
    exact_checks: bool = False
    """Give checks exactly the ensemble's degrees, not nearly equal ones."""
    ace: bool = False
    """Break ties by the largest ACE."""
    depth: Annotated[Whole, Field(ge=1, le=100)] | None = None
    """Look only this many variables away: for long codes. It aims at girth 2·depth + 4."""

    def check_degrees(self, counts: DegreeCounts) -> None:
        if self.exact_checks:
            refuse_impossible(counts, 4)


class BipS(Drawn):
    """A nearly uniform graph of a given girth."""

    construction: Literal["bip_s"]
    girth: Annotated[Whole, Field(ge=4, le=40, multiple_of=2)] = 6
    """No cycle is shorter."""
    max_tries: Annotated[Whole, Field(ge=1, le=10**6)] = 100
    """How often to start again when no edge can be added."""
    endgame: bool = False
    """If all tries fail, finish the best by edge switches. That leaves the paper's distribution."""

    def check_degrees(self, counts: DegreeCounts) -> None:
        refuse_impossible(counts, self.girth)


class Configuration(Drawn):
    """The plain random ensemble, without repeated edges."""

    construction: Literal["configuration"]


class Neal(Drawn):
    """MacKay and Neal's random construction: even rows and no 4-cycles."""

    construction: Literal["neal"]

    def check_degrees(self, counts: DegreeCounts) -> None:
        refuse_impossible(counts.with_even_checks(), 6)


class Algebraic(Construction):
    """One component of an algebraic graph."""

    construction: Literal["algebraic"]
    graph: Literal["D", "D_tilde", "A"]
    """The family of graphs."""
    dimension: Annotated[Whole, Field(ge=2, le=64)]
    """The number of coordinates."""
    q: Annotated[Whole, Field(ge=2, le=256)]
    """The size of the field or ring."""
    over: Literal["field", "ring"] = "field"
    """GF(q), or the integers modulo q."""
    column_weight: Degree | None = None
    """By default q, or the number of `point_values`."""
    row_weight: Degree | None = None
    """By default q, or the number of `line_values`."""
    point_values: tuple[Whole, ...] | None = None
    """The first coordinates of the points. By default 0 .. column_weight − 1."""
    line_values: tuple[Whole, ...] | None = None
    """The first coordinates of the lines. By default 0 .. row_weight − 1."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.over == "field":
            with at_key("q"):
                prime_power(self.q)
        for weight, values in ("column_weight", "point_values"), ("row_weight", "line_values"):
            with at_key(weight if getattr(self, values) is None else values):
                first_coordinates(self.q, getattr(self, weight), getattr(self, values))
        return self


class File(Construction):
    """A matrix of your own."""

    construction: Literal["file"]
    path: Path
    """A [matrix file](matrix-files.md), from the working folder or else from the study file's."""
    format: (
        Literal["alist", "pchk", "hu", "mtx", "mat", "npz", "dense", "rows", "coordinates", "qc"]
        | None
    ) = None
    """Its layout. By default it is told from the content."""
    lifting: Annotated[Whole, Field(ge=1, le=MAX_LENGTH)] | None = None
    """The block size Z of a quasi-cyclic table that does not give it."""
    variable: str | None = None
    """Which matrix of a `.mat` or `.npz` file that holds several."""
    transpose: bool | None = None
    """By default, a matrix is transposed if it has more rows than columns."""

    @field_validator("path")
    @classmethod
    def _find(cls, path: Path, info: ValidationInfo) -> Path:
        for folder in Path(), *(info.context or {}).get("folders", ()):
            # Unlike pathlib, these raise nothing on a name that no file could have.
            if os.path.isfile(found := folder / os.path.expanduser(path)):  # noqa: PTH111, PTH113
                return found
        raise InputError(f"there is no file '{path}' in {Path.cwd()} or beside the study file.")


AnyConstruction = Peg | BipS | Configuration | Neal | Algebraic | File
CodeGroup = Annotated[
    tuple[Annotated[AnyConstruction, Field(discriminator="construction")], ...],
    grid(
        "construction",
        AnyConstruction,
        lists=("point_values", "line_values", "puncture", "shorten"),
    ),
]
