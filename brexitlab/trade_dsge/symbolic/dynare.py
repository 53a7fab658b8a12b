"""A run with one history as a Dynare file, written from the same equations that we solve.

Dynare gets the equations, the parameters, the costs and the starting point. It is given nothing of
our solution: even the long run is its own to find.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path

import numpy as np
import sympy

from brexitlab._files import PathLike, require_writable
from brexitlab._version import __version__
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario
from brexitlab.scenario.tree import Tree
from brexitlab.trade_dsge.economics.blueprint import Blueprint, Expr, symbol_name
from brexitlab.trade_dsge.economics.calibration import Calibration
from brexitlab.trade_dsge.economics.economies import blueprint
from brexitlab.trade_dsge.economics.structure import FLAGS
from brexitlab.trade_dsge.parameters import TradeDSGEParameters
from brexitlab.trade_dsge.solver.experiments import solve_baseline
from brexitlab.trade_dsge.solver.forest import Forest
from brexitlab.trade_dsge.solver.ledger import Ledger

_TOLERANCE = 1e-8  # Dynare measures residuals in levels, where rounding leaves about 1e-10
_SHOWN = ("consumption", "investment")


def check_file_name(path: PathLike) -> None:
    """Refuse a name that Dynare would refuse: it makes an Octave package of it."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,49}\.mod", Path(path).name):
        raise InputError(
            f"{path}: Dynare needs a name of up to 50 letters, digits and underscores that starts "
            "with a letter and ends in .mod, such as hard_brexit.mod."
        )
    require_writable(path)


def mod_file(
    p: TradeDSGEParameters,
    scenario: Scenario,
    calibration: Calibration,
    tree: Tree,
    costs: Mapping[str, Floats],
) -> str:
    """The text of the `.mod` file."""
    if len(tree.histories) > 1:
        raise InputError(
            f"{scenario.name} has {len(tree.histories):,} histories, and Dynare solves one. Choose "
            f"one of {', '.join(scenario.outcomes)} with --outcome, or scenario.foreseen(outcome)."
        )
    m, regions = blueprint(calibration.structure), calibration.accounts.regions
    ledger = Ledger(calibration, scenario.calendar(), costs)
    solve_baseline(ledger, p, calibration, len(tree))
    dated = {*m.inherited.values(), *m.anticipated.values()}
    declared = [v for v in m.definitions if v in dated or m.keys[v][0] in _SHOWN]
    path = Forest(tree.parent, tree.chance, ledger.costs[tree.state], ledger.anchor.bequests[None])
    used = set().union(*(equation.residual.free_symbols for equation in m.equations))
    used -= {m.flags["steady"]}
    flags = {flag: path.flags[:, k] for k, flag in enumerate(FLAGS) if m.flags[flag] in used}
    exogenous = dict(zip(map(str, m.costs), path.costs.T, strict=True)) | flags
    parameters = zip(m.parameters, ledger.equations.constants.tolist(), strict=False)
    sections = [
        _heading(p, scenario, regions),
        [_declare("var", [*m.unknowns, *declared]), _declare("varexo", exogenous)],
        [_declare("parameters", m.parameters), *(f"{s} = {value!r};" for s, value in parameters)],
        ["model;", *_model(m, declared, regions), "end;"],
        ["initval;", *_start(m, ledger, declared), "end;"],
        ["shocks;", *(line for item in exogenous.items() for line in _shock(*item)), "end;"],
        [
            f"perfect_foresight_setup(periods={len(tree)});",
            f"perfect_foresight_solver(tolf={_TOLERANCE}, tolx={_TOLERANCE});",
        ],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections) + "\n"


def _plain(text: str) -> str:
    """Users' names without anything that Dynare or its macro processor would act on."""
    return re.sub(r"[^A-Za-z0-9_ .,=()-]", "_", text)


def _heading(p: TradeDSGEParameters, scenario: Scenario, regions: tuple[str, ...]) -> list[str]:
    numbered = ", ".join(f"{number} = {region}" for number, region in enumerate(regions))
    lines = [
        f"Steinberg (2017), written by brexitlab {__version__} for Dynare 5 or later.",
        f"Variant {p.variant}, {p.accounting} accounting. Scenario {scenario.name}, foreseen.",
        f"Period 1 is {scenario.calendar().label(0)}. The last period is held for ever.",
        f"Regions are {numbered}. Trade flows are indexed importer first.",
        "Each iceberg and tariff is the rise of a cost factor from the table's, whose own tariffs",
        "are in the calibration.",
        "Consumption and investment are in units in which the GDP of region 0 is 100.",
        "Each unknown d_x is the deviation of x from its calibrated value.",
    ]
    return [f"// {_plain(line)}" for line in lines]


def _declare(keyword: str, names: Iterable[object]) -> str:
    return textwrap.fill(f"{keyword} {' '.join(map(str, names))};", 100, subsequent_indent="    ")


def _model(m: Blueprint, declared: list[Expr], regions: tuple[str, ...]) -> Iterator[str]:
    """With one history, what was expected is what happens."""
    last = m.flags["last"]
    timing = {m.flags["steady"]: 0, **m.shared}
    timing |= {symbol: sympy.Symbol(f"{v}(-1)") for symbol, v in m.inherited.items()}
    timing |= {
        symbol: last * v + (1 - last) * sympy.Symbol(f"{v}(+1)")
        for symbol, v in m.anticipated.items()
    }

    def written(expression: Expr) -> str:
        expression = expression.xreplace(timing).replace(
            sympy.erfc, lambda x: 2 * sympy.Function("normcdf")(-sympy.sqrt(2) * x)
        )
        return str(sympy.sstr(expression)).replace("**", "^").replace("Max(", "max(")

    for symbol, value in m.definitions.items():
        yield f"{'' if symbol in declared else '# '}{symbol} = {written(value)};"
    for equation in m.equations:
        yield f"[name = '{equation.name}, {_plain(equation.place.format(*regions))}']"
        yield f"{written(equation.residual)} = 0;"


def _start(m: Blueprint, ledger: Ledger, declared: list[Expr]) -> list[str]:
    """The economy on the eve of the announcement, which is also Dynare's guess for every year."""
    equations, eve = ledger.equations, ledger.anchor
    rest = Forest(np.array([-1]), np.ones(1), eve.costs[None], eve.bequests[None], steady=True)
    levels = equations.run("variables", equations.inputs(rest, eve.unknowns[None]))[0]
    by_name = dict(zip(map(symbol_name, equations.system.variables), levels, strict=True))
    values = [*eve.unknowns, *(by_name[str(symbol)] for symbol in declared)]
    return [f"{s} = {float(x)!r};" for s, x in zip([*m.unknowns, *declared], values, strict=True)]


def _shock(name: str, path: Floats) -> list[str]:
    """The spells in which an exogenous variable is not zero."""
    periods, values, first = [], [], 1
    for value, spell in groupby(path.tolist()):
        length = len(list(spell))
        if value:
            periods.append(f"{first}:{first + length - 1}")
            values.append(f"({value!r})")
        first += length
    return (
        [f"var {name}; periods {' '.join(periods)}; values {' '.join(values)};"] if values else []
    )
