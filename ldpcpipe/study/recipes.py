"""The codes that a group stands for: their names, and what it takes to make each."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ldpcpipe.errors import InputError
from ldpcpipe.files import read_bytes
from ldpcpipe.identity import digest
from ldpcpipe.study.codes import AnyConstruction, Drawn, File
from ldpcpipe.study.ensembles import Family
from ldpcpipe.study.layout import Layout
from ldpcpipe.study.model import Study
from ldpcpipe.study.names import member_name, plain


class Recipe(NamedTuple):
    labels: dict[str, Any]  # for the tables
    job_name: str  # never depends on the rest of the grid, so a growing grid redoes nothing
    spec: dict[str, Any]
    member: AnyConstruction
    family: Family | None = None


def recipes(study: Study, group: str) -> Iterator[Recipe]:
    members = study.codes[group]
    mixed = len({member.construction for member in members}) > 1
    paths = {member.path for member in members if isinstance(member, File)}
    for member in members:
        # Defaults stay out of names and specs, so that a release with new options redoes nothing.
        settings = member.model_dump(mode="json", exclude_defaults=True, exclude={"analyses"})
        labels = {"group": group, "construction": settings.pop("construction")}
        prefix = [group, *[member.construction] * mixed]
        spec: dict[str, Any] = {"construction": member.construction, "rank": member.analyses.rank}
        if isinstance(member, Drawn):
            seed = study.seed if member.seed is None else member.seed
            settings = {"n": member.n, "seed": seed} | settings
            for name, family in study.designs[settings.pop("ensemble")].items():
                own = {
                    "code": member_name([*prefix, name], settings),
                    "ensemble": name,
                    "seed": seed,
                }
                job_name = member_name([group, member.ensemble], settings)
                yield Recipe(labels | own, job_name, spec | {"settings": settings}, member, family)
            continue
        spec["settings"], shown = settings, settings
        if isinstance(member, File):
            if member.path.resolve().is_relative_to(
                Path(Layout(study.name).matrix("")).parent.resolve()
            ):
                raise InputError(
                    f"codes.{group}.path: {member.path} is this study's output. Copy it."
                )
            spec["content"] = hashlib.sha256(read_bytes(member.path)).hexdigest()
            shown = settings | {"path": _file_name(member.path, paths)}
            settings = settings | {"path": member.path.stem}
        name = member_name(prefix, shown)
        yield Recipe(labels | {"code": name}, member_name([group], settings), spec, member)


def _file_name(path: Path, all_paths: set[Path]) -> str:
    stem = plain(path.stem)
    shared = sum(plain(other.stem).lower() == stem.lower() for other in all_paths) > 1
    return f"{stem[:56]}-{digest(str(path))[:6]}" if shared else stem
