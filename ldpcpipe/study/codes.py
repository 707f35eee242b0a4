"""The `codes` section: a model for each construction."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from ldpcpipe.errors import InputError
from ldpcpipe.study.fields import Length, Name, Section, Seed
from ldpcpipe.study.grids import grid


class Drawn(Section):
    """A construction that draws a graph with an ensemble's degrees."""

    construction: str
    ensemble: Name
    """A name from `ensembles`."""
    n: Length
    """The block length."""
    seed: Seed | None = None
    """Picks the graph. By default, the study's seed."""


class Peg(Drawn):
    """Progressive edge growth."""

    construction: Literal["peg"]


class File(Section):
    """A matrix of your own."""

    construction: Literal["file"]
    path: Path
    """An alist file, from the working folder or else from the study file's."""

    @field_validator("path")
    @classmethod
    def _find(cls, path: Path, info: ValidationInfo) -> Path:
        for folder in Path(), *(info.context or {}).get("folders", ()):
            if (found := folder / path.expanduser()).is_file():
                return found
        raise InputError(f"there is no file '{path}' in {Path.cwd()} or beside the study file.")


AnyConstruction = Peg | File
CodeGroup = Annotated[
    tuple[Annotated[AnyConstruction, Field(discriminator="construction")], ...],
    grid("construction", AnyConstruction),
]
