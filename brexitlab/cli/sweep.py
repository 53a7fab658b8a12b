"""The `sweep` command."""

import gc
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer

import brexitlab as bl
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
    keep: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME,...",
            help="Keep only these variables, or the groups headline (no paths) and common.",
        ),
    ] = None,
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
    from brexitlab.studies.sweeping.journal import cached_journal

    prepare(out, style)
    if checkpoint and out and os.path.realpath(checkpoint) == os.path.realpath(out):
        raise InputError(f"{out}: cannot be both --out and --checkpoint. Give two names.")
    inputs = _inputs(over, draw)
    chosen = options.read_model(model, variant, settings)
    gc.set_threshold(700, 10, 10)  # as usual again, lest the garbage of many solves pile up
    names = [name.strip() for some in keep or () for name in some.split(",") if name.strip()]
    # Not by `out`, so that a result that could not be saved can be saved elsewhere.
    journal = checkpoint or cached_journal(
        model, scenario, over, draw, draws, seed, str(table), variant, settings, keep
    )
    with _resumable(journal), progress(each_solve=False):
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
            keep=names if keep else None,
        )
    try:
        deliver(result, out, style)
    except InputError as error:
        kept = " The solved points are kept for the same command, with any --out."
        raise InputError(f"{error}{kept * os.path.lexists(journal)}") from None
    if checkpoint is None:
        with suppress(OSError):
            journal.unlink()


@contextmanager
def _resumable(journal: Path) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        if os.path.lexists(journal):
            print("Stopped: the same command resumes.", file=sys.stderr)
        raise


def _inputs(over: list[str] | None, draw: list[str] | None) -> dict[str, Any]:
    inputs: dict[str, Any] = {}
    for key, text in options.read_pairs(over, "--over", "shock_scale=0.5,1,2").items():
        if ends := re.fullmatch(r"([-+.\deE]+) *(?::|\.\.) *([-+.\deE]+)(:[-+.\deE]+)?", text):
            raise InputError(
                f"--over {key}={text}: --over takes a list, as in {key}={ends[1]},{ends[2]}. "
                f"For random draws from a range, use --draw {key}={ends[1]}:{ends[2]}."
            )
        inputs[key] = [options.read_value(value) for value in text.split(",") if value.strip()]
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
