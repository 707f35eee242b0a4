"""From YAML files to a valid study, or to one message that names the key at fault."""

import reprlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from ldpcpipe.errors import InputError, located
from ldpcpipe.files import decode_text, read_bytes
from ldpcpipe.study.fields import BadKey, Section, choose
from ldpcpipe.study.grids import by_tag
from ldpcpipe.study.model import Study

DEFAULT_STUDY = "config/config.yaml"

Model = TypeVar("Model", bound=Section)


def load_study(files: Sequence[str | Path], overrides: Mapping[str, Any] | None = None) -> Study:
    """Later files, and then the overrides, are merged into earlier ones, as Snakemake does."""
    paths = list(map(Path, files))
    given: dict[str, Any] = {}
    for layer in *map(_read_extended, paths), overrides or {}:
        given = _merged(given, layer)
    with located(", ".join(map(shown, paths))):
        return validate(Study, given, folders=[Path(shown(path.parent)) for path in paths])


def shown(path: Path) -> str:
    """The path from the working folder, if it lies inside."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def validate(model: type[Model], given: Mapping[str, Any], **context: Any) -> Model:
    try:
        return model.model_validate(given, context=context)
    except ValidationError as error:
        raise InputError(_describe(error.errors()[0])) from None


def validate_member(models: Any, tag: str, kind: str, given: Mapping[str, Any]) -> Any:
    """Validate as the one of a union's models whose `tag` is `kind`."""
    kinds = by_tag(tag, models)
    with located(tag):
        kind = choose(kind, tuple(kinds))
    return validate(kinds[kind], {tag: kind, **given})


def _read_extended(path: Path, below: tuple[Path, ...] = ()) -> dict[str, Any]:
    if path.resolve() in below:
        raise InputError(f"{shown(path)}: extends: leads back to this file.")
    content = _read_yaml(path)
    if base := content.pop("extends", None):
        return _merged(_read_extended(path.parent / str(base), (*below, path.resolve())), content)
    return content


def _read_yaml(path: Path) -> dict[str, Any]:
    raw = read_bytes(path)
    with located(shown(path)):
        text = decode_text(raw)
    try:
        content = YAML(typ="safe", pure=True).load(text)
    except MarkedYAMLError as error:
        line = (error.problem_mark or error.context_mark).line + 1
        cause = str(error.problem or error.context).split(" with value ")[0]
        hint = " YAML takes spaces, not tabs." * ("\\t" in cause)
        hint += " A title needs a '#' in front." * ("mapping values" in cause and line <= 3)
        raise InputError(f"{shown(path)}, line {line}: {cause}.{hint}") from None
    except (YAMLError, ValueError, TypeError, RecursionError) as error:
        raise InputError(f"{shown(path)}: {str(error).splitlines()[0]}.") from None
    if not isinstance(content, dict):
        raise InputError(f"{shown(path)}: a study is a mapping that starts with 'name: ...'.")
    return content


def _merged(base: Any, layer: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(layer, Mapping)):
        return layer
    merged = {**base, **{key: _merged(base.get(key), value) for key, value in layer.items()}}
    return {key: value for key, value in merged.items() if value is not None or key not in base}


def _describe(error: Any) -> str:
    keys = list(error["loc"])
    if keys[:1] in (["ensembles"], ["codes"]):
        del keys[2:4]  # the member of the grid, and its kind
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, BadKey):
        keys.append(str(cause.key))
    if cause is not None:
        message = str(cause)
    elif error["type"] == "missing":
        message = "is required."
    else:
        wanted = "a mapping" if error["type"] in ("model_type", "dict_type") else ""
        message = f"should be {wanted}" if wanted else error["msg"].removeprefix("Input ")
        message = f"{message[0].lower()}{message[1:]}, but is {reprlib.repr(error['input'])}."
    where = ".".join(key for key in keys if isinstance(key, str) and key != "[key]")
    return f"{where}: {message}" if where else message
