"""Imports point one way, and the three models have the same rooms."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import brexitlab as bl

PACKAGE = Path(bl.__file__).parent
MODELS = {"firms": "survey", "gvc": "value_chains", "trade_dsge": "symbolic"}
ROOMS = {"economics", "solver", "reporting", "proof"}
# A part may import only from itself and from the layers below its own.
LAYERS = [
    ["__init__", "__main__"],
    ["cli"],
    ["present", "testing"],
    ["studies"],
    [*MODELS],
    ["trade_costs"],
    ["model"],
    ["results"],
    ["scenario", "tables", "welfare"],
    ["numerics", "_validated"],
    ["_files"],
    ["errors", "_html", "_notes", "_version"],
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}


def file_of(*parts):
    """The file of a module or package, or of the module that holds a name."""
    for path in (Path(*parts, "__init__.py"), Path("/".join(parts) + ".py")):
        if (PACKAGE / path).is_file():
            return path
    return file_of(*parts[:-1])


def imports(path):
    """The package's files that one imports: at the top, in a function or for types alone."""
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return {file_of(*name.split(".")[1:]) for name in names if name.split(".")[0] == "brexitlab"}


IMPORTS = {path.relative_to(PACKAGE): imports(path) for path in PACKAGE.rglob("*.py")}
EDGES = [(path, other) for path, others in IMPORTS.items() for other in others]


def part(path, depth=0):
    return path.parts[depth].removesuffix(".py")


def test_imports_point_one_way():
    assert not [
        f"{path} imports {other}"
        for path, other in EDGES
        if part(other) != part(path)
        and DEPTH[part(other)] <= DEPTH[part(path)]
        # The commands are written against the public interface, like any user's program.
        and (part(path), part(other)) != ("cli", "__init__")
    ]


def test_no_files_import_each_other_in_a_circle():
    try:
        TopologicalSorter(IMPORTS).prepare()
    except CycleError as error:
        pytest.fail(" <- ".join(map(str, error.args[1])))


@pytest.mark.parametrize(("model", "extra"), MODELS.items())
def test_every_model_has_the_same_rooms(model, extra):
    held = {part(path, 1) for path in IMPORTS if part(path) == model}
    assert held == {"__init__", "model", "parameters", extra, *ROOMS}


@pytest.mark.parametrize(
    "room", [f"{m}/{r}" for m, extra in MODELS.items() for r in sorted({*ROOMS, extra})]
)
def test_every_room_says_what_is_in_it(room):
    guide = ast.get_docstring(ast.parse((PACKAGE / room / "__init__.py").read_text("utf-8")))
    files = [path.stem for path in (PACKAGE / room).glob("[!_]*.py")]
    assert not [name for name in files if f"`{name}`" not in guide]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("room", ["economics", "proof"])
def test_economics_and_proof_lean_on_no_other_room(model, room):
    used = {
        part(other, 1)
        for path, other in EDGES
        if path.parts[:2] == (model, room) and part(other) == model
    }
    assert used <= {room, "parameters"}


def test_every_public_name_exists():
    assert all(getattr(bl, name) is not None for name in bl.__all__)
