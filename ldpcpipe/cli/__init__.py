"""The `ldpcpipe` program, a Typer application with one module for each command.

A command is the function that has its module's name, and the function's docstring is its help text.
Each imports its heavy modules (numpy, numba, pandas, Snakemake) only when it runs, so that --help
is instant. Read `convert.py` first, which is the shortest.

`run`, `check`, `status` and `init` work on a study. `inspect`, `simulate`, `convert`, `threshold`
and `bounds` work on matrices, an ensemble or a code's size, without a study. `options/` parses
their options, and the remaining modules compute or print parts of their output.
"""

import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from ldpcpipe.errors import exit_on_error

_COMMANDS = (
    "run",
    "check",
    "init",
    "status",
    "inspect",
    "simulate",
    "threshold",
    "bounds",
    "convert",
)


def _show_version(requested: bool) -> None:
    """Print the version and exit, if --version was given."""
    if requested:
        from importlib.metadata import version

        print("ldpcpipe", version("ldpcpipe"))
        raise typer.Exit


def _global_options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Declare the options that come before any command."""


def _make_app(commands: Iterable[str]) -> typer.Typer:
    """Return the application with these commands, and import their modules."""
    app = typer.Typer(
        help="Design, construct, analyse and simulate LDPC codes.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(_global_options)
    for name in commands:
        # `run` passes the options that it does not know on to Snakemake.
        register = app.command(context_settings={"ignore_unknown_options": name == "run"})
        register(getattr(import_module(f"{__name__}.{name}"), name))
    return app


def __getattr__(name: str) -> typer.Typer:
    """Give the application with all its commands as the attribute `app`."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _make_app(_COMMANDS)


def main() -> None:
    """Run the program. This is the entry point of the installed `ldpcpipe` script.

    Only the command that was typed is loaded, since the others' imports can take longer than it
    does. Without a known command, all are loaded, for the help text or a suggestion.
    """
    typed = [name for name in sys.argv[1:2] if name in _COMMANDS]
    with exit_on_error():
        _make_app(typed or _COMMANDS)()
