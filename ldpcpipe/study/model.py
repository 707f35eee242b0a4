"""A whole study, and the checks that span its sections."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

from pydantic import Field, model_validator

from ldpcpipe.errors import InputError, suggestion
from ldpcpipe.limits import MAX_JOBS
from ldpcpipe.study.claims import Comparison, Published
from ldpcpipe.study.codes import CodeGroup, Drawn
from ldpcpipe.study.ensembles import EnsembleGroup, Family, named_members
from ldpcpipe.study.fields import BadKey, Name, Section, Seed, at_key
from ldpcpipe.study.figures import Figure, figure_specs
from ldpcpipe.study.grids import collapse
from ldpcpipe.study.simulations import Decoder, Simulation
from ldpcpipe.study.thresholds import Thresholds


class Study(Section):
    name: Name
    """Results go to `results/<name>/`."""
    extends: str | None = None
    """Another study file, from this one's folder, that this one changes. `null` removes a key."""
    seed: Seed = 1
    """Keys the noise, and the codes that have no seed of their own."""
    ensembles: dict[Name, EnsembleGroup] = Field(default_factory=dict)
    """Degree distributions, by name."""
    thresholds: Thresholds = Field(default_factory=Thresholds)
    """The channels and the accuracy of density evolution."""
    codes: dict[Name, CodeGroup] = Field(default_factory=dict)
    """Groups of codes, by name."""
    decoders: dict[Name, Decoder] = Field(default_factory=lambda: {"spa": Decoder()})
    """Decoders, by name. By default there is one, `spa`, with the defaults below."""
    simulations: dict[Name, Simulation] = Field(default_factory=dict)
    """Curves to measure, by name."""
    published: dict[Name, Published] = Field(default_factory=dict)
    """Published values to check, by name."""
    comparisons: dict[Name, Comparison] = Field(default_factory=dict)
    """Comparisons of error rates, by name."""
    figures: dict[Name, Figure] = Field(default_factory=dict)
    """Changes to the standard figures, and further ones, by name."""

    @cached_property
    def designs(self) -> dict[str, dict[str, Family]]:
        """The ensembles that exist, by each name that a code may give: a group's or a member's."""
        groups = {
            group: {n: f for n, f in named_members(group, members).items() if not f.ruled_out()}
            for group, members in self.ensembles.items()
        }
        return {n: {n: f} for group in groups.values() for n, f in group.items()} | groups

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._refuse_if_huge()
        for group, members in self.codes.items():
            for code in members:
                if isinstance(code, Drawn):
                    _known(f"codes.{group}.ensemble", "ensemble", [code.ensemble], self.designs)
                    with at_key(f"codes.{group}.n"):
                        for family in self.designs[code.ensemble].values():
                            if counts := family.degree_counts(code.n):
                                code.check_degrees(counts)
        for name, simulation in self.simulations.items():
            _known(f"simulations.{name}.codes", "code group", simulation.codes, self.codes)
            _known(f"simulations.{name}.decoders", "decoder", simulation.decoders, self.decoders)
        self._check_claims()
        figure_specs(self)
        return self

    def _check_claims(self) -> None:
        names: dict[str, Mapping[str, Any]] = {
            "simulation": self.simulations,
            "decoder": self.decoders,
        }
        names |= {"ensemble": self.designs, "group": self.codes}
        for name, published in self.published.items():
            own = names | ({"group": self.ensembles} if published.table == "ensembles" else {})
            for key, where in published.selections():
                for column in where.keys() & own.keys():
                    _known(f"published.{name}.{key}", column, [str(where[column])], own[column])
        names["construction"] = {
            code.construction: 0 for codes in self.codes.values() for code in codes
        }
        for name, comparison in self.comparisons.items():
            key, by = f"comparisons.{name}", comparison.by
            _known(f"{key}.simulation", "simulation", [comparison.simulation], self.simulations)
            if by in names:
                _known(f"{key}.baseline", by, [comparison.baseline], names[by])
            if comparison.target_fer and self.simulations[comparison.simulation].channel != "awgn":
                raise BadKey(f"{key}.target_fer", "a gain in Eb/N0 needs the AWGN channel.")

    def _refuse_if_huge(self) -> None:
        sizes = {
            group: sum(
                len(self.designs.get(c.ensemble, "?")) if isinstance(c, Drawn) else 1 for c in cs
            )
            for group, cs in self.codes.items()
        }
        jobs = 2 * (sum(sizes.values()) + sum(map(len, self.ensembles.values())))
        for simulation in self.simulations.values():
            curves = sum(sizes.get(group, 0) for group in simulation.codes or sizes)
            jobs += curves * len(simulation.decoders or self.decoders) * simulation.shards
        if jobs > MAX_JOBS:
            raise InputError(f"the study has {jobs:,} jobs; the limit is {MAX_JOBS:,}. Split it.")

    def effective(self) -> dict[str, Any]:
        """A study file with the same meaning, in which every default is written out."""
        groups: dict[str, Any] = {"ensembles": self.ensembles, "codes": self.codes}
        return self.settings() | {
            section: {name: collapse(members) for name, members in named.items()}
            for section, named in groups.items()
        }


def _known(key: str, kind: str, names: Iterable[str] | None, defined: Mapping[str, Any]) -> None:
    if names is None and not defined:
        raise BadKey(key, f"the study defines no {kind}.")
    for name in names or ():
        if name not in defined:
            raise BadKey(key, f"no {kind} named '{name}'. {suggestion(name, defined)}")
