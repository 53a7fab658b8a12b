"""Arguments that several commands share, and how typed values are read."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from brexitlab.errors import InputError

_A_TABLE = "A name such as figaro:2023 (see `brexitlab data`), or a file, zip or folder."

ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="firms, gvc or trade_dsge.")]
ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A built-in scenario's name, or a TOML file.")
]
TableFile = Annotated[
    Path | None,
    typer.Option("--table", help=f"An input-output table instead of the built-in one. {_A_TABLE}"),
]
TableArgument = Annotated[
    Path | None,
    typer.Argument(metavar="[TABLE]", help=f"{_A_TABLE} By default the built-in table."),
]
DecimalMark = Annotated[
    str | None, typer.Option(metavar="MARK", help="The decimal mark, if the file leaves it open.")
]
Variant = Annotated[str | None, typer.Option(metavar="NAME", help="A named set of parameters.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a parameter. May be repeated."),
]
OutFile = Annotated[
    Path | None, typer.Option("--out", help="Also save the result, as .nc, .csv or .xlsx.")
]
Format = Annotated[
    str, typer.Option("--format", metavar="FORMAT", help="Print as text, markdown or latex.")
]
Everything = Annotated[bool, typer.Option("--all", help="Print every row and routine note.")]


def read_value(text: str) -> Any:
    """A value as TOML would read it. Bare words are text, and `1,2` is a list."""
    text = text.strip()
    if text.lower() in ("none", "null"):
        return None
    for spelling in (text, text.lower(), f"[{text}]" if "," in text else text):
        try:
            return tomllib.loads(f"value = {spelling}")["value"]
        except (ValueError, RecursionError):
            continue
    return float(text) if re.fullmatch(r"[+-]?(\.\d+|\d+\.)", text) else text


def read_pairs(pairs: Iterable[str] | None, flag: str, example: str) -> dict[str, str]:
    """Repeated `KEY=TEXT` arguments."""
    found: dict[str, str] = {}
    for pair in pairs or ():
        key, _, text = (part.strip() for part in pair.partition("="))
        if not key or not text:
            raise InputError(f"{flag} {pair}: write it as in {flag} {example}.")
        if key in found:
            raise InputError(f"{flag} gives {key!r} twice. Give it once.")
        found[key] = text
    return found


def read_names(texts: Iterable[str] | None, flag: str) -> list[str]:
    """Names given as in `IRL,DEU`, with the flag once or repeated."""
    names = [name.strip() for text in texts or () for name in text.split(",") if name.strip()]
    if texts and not names:
        raise InputError(f"{flag} names nothing. Write it as in {flag} IRL,DEU.")
    return names


def read_parameters(variant: str | None, settings: Iterable[str] | None) -> dict[str, Any]:
    """A model's keywords from `--variant` and `--set`."""
    pairs = read_pairs(settings, "--set", "armington_elasticity=5")
    parameters = {key: read_value(text) for key, text in pairs.items()}
    return parameters if variant is None else {**parameters, "variant": variant}


def read_model(name: str, variant: str | None, settings: Iterable[str] | None) -> Any:
    """The built-in model that MODEL, `--variant` and `--set` describe."""
    from brexitlab.studies.catalogue import make_model

    return make_model(name, **read_parameters(variant, settings))
