"""The `sweep` command."""

import hashlib
from pathlib import Path
from typing import Annotated, Any

import typer

import brexitlab as bl
from brexitlab._files import cache_directory
from brexitlab.cli import options
from brexitlab.cli.output import deliver, prepare, progress
from brexitlab.errors import InputError


def sweep(
    model: options.ModelName,
    scenario: options.ScenarioName = "steinberg2017",
    over: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=V1,V2,...",
            help="A grid over a parameter, shock_scale or belief_STATE. May be repeated.",
        ),
    ] = None,
    draw: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=LOW:HIGH", help="Uniform random draws. May be repeated."),
    ] = None,
    draws: Annotated[int, typer.Option(help="How many draws.")] = 100,
    seed: Annotated[int, typer.Option(help="The same seed gives the same draws.")] = 0,
    table: options.TableFile = None,
    variant: options.Variant = None,
    settings: options.Settings = None,
    workers: Annotated[int | None, typer.Option(help="Processes. Default: all cores.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A dask.distributed scheduler.")
    ] = None,
    checkpoint: Annotated[
        Path | None, typer.Option(help="Keep finished points in this file, even after the sweep.")
    ] = None,
    out: options.OutFile = None,
    style: options.Format = "text",
) -> None:
    """Solve a model over grids and random draws. Run it again to resume after an interruption."""
    prepare(out, style)
    inputs = _inputs(over, draw)
    chosen = options.read_model(model, variant, settings)
    journal = checkpoint or _own_checkpoint(
        model, scenario, inputs, draws, seed, table, variant, settings, out and out.resolve()
    )
    with progress(each_solve=False):
        result = bl.sweep(
            chosen,
            scenario,
            inputs,
            table=table,
            draws=draws,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            checkpoint=journal,
        )
    deliver(result, out, style)
    if checkpoint is None:
        journal.unlink(missing_ok=True)


def _inputs(over: list[str] | None, draw: list[str] | None) -> dict[str, Any]:
    inputs: dict[str, Any] = {
        key: [options.read_value(value) for value in text.split(",") if value.strip()]
        for key, text in options.read_pairs(over, "--over", "shock_scale=0.5,1,2").items()
    }
    for key, text in options.read_pairs(draw, "--draw", "shock_scale=0.5:2").items():
        try:
            low, high = map(float, text.split(":"))
        except ValueError:
            raise InputError(f"--draw {key}={text}: give two bounds, as in {key}=0.5:2.") from None
        if key in inputs:
            raise InputError(f"{key!r} is given to both --over and --draw. Choose one.")
        inputs[key] = bl.Uniform(low, high)
    if not inputs:
        raise InputError("Nothing to sweep. Add, for example, --over shock_scale=0.5,1,2.")
    return inputs


def _own_checkpoint(*arguments: object) -> Path:
    """A file that the same command finds again."""
    return cache_directory() / f"sweep-{hashlib.sha256(repr(arguments).encode()).hexdigest()[:20]}"
