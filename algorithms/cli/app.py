"""The list of commands, and what every run of one is wrapped in."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

import semiring
from algorithms.cli import bottleneck, center, check, closure, cycle, demo, explain, flows, paths
from algorithms.cli.console import reported
from algorithms.cli.options import with_option_groups
from semiring.support.text import SPELL_OUT

app = typer.Typer(
    name="semiring",
    help="Paths, centres and bottlenecks of networks, in any semiring.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
COMMANDS: dict[str, Callable[..., None]] = {
    "closure": closure.closure,
    "paths": paths.paths,
    "cycle": cycle.cycle,
    "center": center.center,
    "bottleneck": bottleneck.bottleneck,
    "all-flows": flows.flows,
    "check": check.check,
    "explain": explain.explain,
    "demo": demo.demo,
}
for name, command in COMMANDS.items():
    app.command(name, short_help=str(command.__doc__).partition("\n")[0])(
        reported(with_option_groups(command))
    )


def _show_version(asked: bool) -> None:
    if asked:
        print(f"semiring {semiring.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)
    try:
        app(prog_name="semiring")
    except SystemExit as ending:
        if ending.code == 130:  # do not wait for a kernel that is still running
            sys.stderr.flush()
            os._exit(130)
        raise
