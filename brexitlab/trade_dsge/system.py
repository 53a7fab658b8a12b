"""The equations in runnable form, and their cache on disk.

SymPy turns the equations and their derivatives into programs: flat lists of arithmetic steps that
one compiled kernel runs for many nodes at a time. Programs are plain data, so the cache holds no
code, and a run that finds it never imports SymPy.
"""

import hashlib
import json
import logging
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from brexitlab._files import cache_directory, whole_file
from brexitlab.errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Key = tuple[str, tuple[int, ...]]  # a name and its index, such as ("wage", (0,))

SECTORS = ("goods", "services")
USES = ("intermediate", "final")
INTERMEDIATE, FINAL = 0, 1
# What a node knows about its position: a steady state, the horizon, or a year or two before it.
FLAGS = ("steady", "last", "one_left", "two_left")
# The first three are what a node tells its children, its siblings and its parent.
PROGRAMS = ("bequests", "shared", "payoffs", "residuals", "jacobian", "variables")

_SOURCES = ("blueprint", "equations", "economies", "generation", "kernels", "system")


class Structure(NamedTuple):
    """The settings that decide which equations there are."""

    regions: int = 3
    sectors: int = 1
    export_margin: bool = True
    bonds: bool = True
    frictions: bool = False
    author_ending: bool = False


class Program(NamedTuple):
    """Arithmetic steps, each an operation and two operands, whose results are numbered in order.

    Attributes:
        steps: The steps, of which the first `prologue` are the same at every node.
        outputs: The steps whose results are wanted.
    """

    steps: Indices
    prologue: int
    outputs: Indices


class Sizes(NamedTuple):
    """How many values a node solves for, and gets from its parent, siblings and children."""

    unknowns: int
    inherited: int
    shared: int
    expected: int


@dataclass(frozen=True, eq=False)
class System:
    """The equations of one node. Programs read the groups of `sizes`, then costs, then flags.

    Attributes:
        programs: One for each of `PROGRAMS`.
        pattern: The row and column of each entry of the Jacobian. Rows are the residuals, then the
            bequests, shared values and payoffs; columns are the groups of `sizes`.
        literals: The numbers in the equations. Programs read them after the parameters.
        equations: The name and place of each residual.
    """

    sizes: Sizes
    programs: dict[str, Program]
    pattern: Indices
    literals: Floats
    parameters: list[Key]
    costs: list[Key]
    unknowns: list[Key]
    inherited: list[Key]
    variables: list[Key]
    equations: list[tuple[str, str]]


@cache
def system_for(structure: Structure) -> System:
    """The system with this structure, generated only if the cache does not hold it."""
    digest = hashlib.sha256(repr(structure).encode())
    for name in _SOURCES:
        digest.update(Path(__file__).with_name(f"{name}.py").read_bytes())
    path = cache_directory() / f"trade_dsge-{digest.hexdigest()[:20]}.npz"
    with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
        return _read(path)

    logging.getLogger(__name__).info("Deriving and compiling trade_dsge (first run only)")
    from brexitlab.trade_dsge.economies import blueprint
    from brexitlab.trade_dsge.generation import generate

    system = generate(blueprint(structure))
    with suppress(InputError), whole_file(path) as scratch:  # a full disk costs only time
        _write(system, scratch)
    return system


_KEYED = ("parameters", "costs", "unknowns", "inherited", "variables")


def _write(system: System, path: Path) -> None:
    labels = {name: getattr(system, name) for name in (*_KEYED, "equations", "sizes")}
    labels["programs"] = {
        name: [program.prologue, program.outputs.tolist()]
        for name, program in system.programs.items()
    }
    np.savez(
        path,
        allow_pickle=False,
        labels=np.frombuffer(json.dumps(labels).encode(), dtype=np.uint8),
        pattern=system.pattern,
        literals=system.literals,
        **{name: program.steps for name, program in system.programs.items()},
    )


def _read(path: Path) -> System:
    with path.open("rb") as file, np.load(file) as stored:
        labels = json.loads(stored["labels"].tobytes())
        return System(
            sizes=Sizes(*labels["sizes"]),
            programs={
                name: Program(stored[name], prologue, np.array(outputs, dtype=np.intp))
                for name, (prologue, outputs) in labels["programs"].items()
            },
            pattern=stored["pattern"],
            literals=stored["literals"],
            equations=[(name, place) for name, place in labels["equations"]],
            **{group: [(name, tuple(at)) for name, at in labels[group]] for group in _KEYED},
        )
