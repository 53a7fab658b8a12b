"""Imports point one way, and the three models look alike."""

import ast
from pathlib import Path

import pytest

import brexitlab as bl

PACKAGE = Path(bl.__file__).parent
MODELS = ["firms", "gvc", "trade_dsge"]
# A part may import only from itself and from the layers below its own.
LAYERS = [
    ["__init__", "__main__"],
    ["cli"],
    ["present", "testing"],
    ["studies"],
    MODELS,
    ["trade_costs", "model"],
    ["results"],
    ["scenario", "tables", "welfare"],
    ["_compiled", "_validated"],
    ["_files"],
    ["errors", "_version"],
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports(path):
            package, _, rest = name.partition(".")
            other = rest.partition(".")[0] or "__init__"
            # The commands are written against the public interface, like any user's program.
            if package != "brexitlab" or other == part or (part, other) == ("cli", "__init__"):
                continue
            if DEPTH[other] <= DEPTH[part]:
                wrong.append(f"{path.relative_to(PACKAGE)} imports {name}")
    assert not wrong


@pytest.mark.parametrize("model", MODELS)
def test_model_folders_look_alike(model):
    modules = {path.stem for path in (PACKAGE / model).iterdir()}
    assert {"parameters", "equations", "solver", "model", "checks"} <= modules


@pytest.mark.parametrize("model", MODELS)
def test_checks_do_not_lean_on_the_solver(model):
    folder = PACKAGE / model
    for path in [*folder.glob("checks.py"), *folder.glob("proof/*.py")]:
        used = {n.split(".")[2] for n in imports(path) if n.startswith(f"brexitlab.{model}.")}
        assert used <= {"proof", "parameters"}


def test_every_public_name_exists():
    assert all(getattr(bl, name) is not None for name in bl.__all__)
