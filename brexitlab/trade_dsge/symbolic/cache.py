"""Programs on disk. They are plain data, so a run that finds them never imports SymPy."""

import hashlib
import json
import logging
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from brexitlab._files import cache_directory, whole_file
from brexitlab.errors import InputError
from brexitlab.trade_dsge.economics.structure import Structure
from brexitlab.trade_dsge.symbolic.programs import Program, Sizes, System


@cache
def system_for(structure: Structure) -> System:
    """The system with this structure, generated only if the cache does not hold it."""
    digest = hashlib.sha256(repr(structure).encode())
    for room in ("economics", "symbolic"):
        for source in sorted(Path(__file__).parents[1].glob(f"{room}/*.py")):
            digest.update(source.read_bytes())
    path = cache_directory() / f"trade_dsge-{digest.hexdigest()[:20]}.npz"
    with suppress(Exception):  # whatever is wrong with the file, it costs only time
        return _read(path)

    logging.getLogger(__name__).info("Deriving and compiling trade_dsge (first run only)")
    from brexitlab.trade_dsge.economics.economies import blueprint
    from brexitlab.trade_dsge.symbolic.generation import generate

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
        pivots=system.pivots,
        literals=system.literals,
        **{name: program.steps for name, program in system.programs.items()},
    )


def _read(path: Path) -> System:
    with path.open("rb") as file, np.load(file) as stored:
        # A changed shape would stop the reading short of the checksum.
        if damaged := stored.zip.testzip():
            raise ValueError(f"{damaged} is damaged")
        labels = json.loads(stored["labels"].tobytes())
        return System(
            sizes=Sizes(*labels["sizes"]),
            programs={
                name: Program(stored[name], prologue, np.array(outputs, dtype=np.intp))
                for name, (prologue, outputs) in labels["programs"].items()
            },
            pattern=stored["pattern"],
            pivots=stored["pivots"],
            literals=stored["literals"],
            equations=[(name, place) for name, place in labels["equations"]],
            **{group: [(name, tuple(at)) for name, at in labels[group]] for group in _KEYED},
        )
