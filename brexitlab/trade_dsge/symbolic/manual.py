"""The manual's equations, rendered from the SymPy expressions that are solved."""

from collections.abc import Iterator

import sympy

from brexitlab.trade_dsge.economics.blueprint import Blueprint, Equality, Expr
from brexitlab.trade_dsge.economics.economies import blueprint
from brexitlab.trade_dsge.economics.structure import Structure

# The paper's symbols where it has them. A hat marks an index, and a star a calibrated value.
SYMBOLS = {
    "discount_factor": r"\beta",
    "risk_aversion": r"\gamma",
    "depreciation": r"\delta",
    "capital_share": r"\alpha",
    "investment_curvature": r"\varphi",
    "variety_elasticity": r"\theta",
    "armington_elasticity": r"\zeta",
    "source_elasticity": r"\zeta",
    "consumption_elasticity": r"\rho",
    "armington_share": r"\mu",
    "value_added_share": r"\eta",
    "destination_share": r"\omega",
    "consumption_share": r"\epsilon",
    "investment_share": r"\epsilon^{X}",
    "invested_fraction": "x",
    "input_share": "a",
    "user_share": "b",
    "sales_share": "h",
    "profit_dispersion": "s",
    "entry_cost": r"\kappa^{+}",
    "continuation_cost": r"\kappa^{-}",
    "import_friction": r"\chi",
    "import_stickiness": r"\tilde\chi",
    "double_count": "d",
    "labour": r"\bar L",
    "iceberg": r"\xi",
    "tariff": r"\tau",
    "table_tariff": r"\tau^{*}",
    "last": r"\mathbb{1}^{T}",
    "base_flow": "v^{*}",
    "base_output": "Y^{*}",
    "base_value_added": "V^{*}",
    "base_employment": "L^{*}",
    "wage": "W",
    "consumer_price": "P",
    "rental": "R",
    "net_rental": "R",
    "absorption": r"\hat Y",
    "output": r"\hat Y",
    "output_price": "p",
    "capital": r"\hat K",
    "base_capital": "K^{*}",
    "capital_formation": r"\hat X",
    "investment": "X",
    "base_investment": "X^{*}",
    "consumption": "C",
    "base_consumption": "C^{*}",
    "bond_price": "Q",
    "bonds": "B",
    "exporter_productivity": r"\hat Z",
    "base_exporter_productivity": "Z^{*}",
    "participation": "n",
    "incumbency_value": r"\Delta V",
    "factor_cost": "c",
    "marginal_cost": "MC",
    "base_marginal_cost": "MC^{*}",
    "bundle_price": "p",
    "landed_price": r"\tilde p",
    "shadow_price": "e",
    "composite_price": r"\tilde P",
    "investment_price": "P^{X}",
    "demand": r"\hat F",
    "sales": r"\hat v",
    "shipped": r"\hat S",
    "revenue": "v",
    "export_profit": r"\hat\pi",
    "base_export_profit": r"\pi^{*}",
    "entrant_cutoff": "u^{+}",
    "entrant_score": "z^{+}",
    "entrant_share": "G^{+}",
    "entrant_output": "Z^{+}",
    "incumbent_cutoff": "u^{-}",
    "incumbent_score": "z^{-}",
    "incumbent_share": "G^{-}",
    "incumbent_output": "Z^{-}",
    "incumbent_advantage": "A",
    "fixed_labour": "L^{F}",
    "production": "y",
    "intermediates": "M",
    "income": "GDP",
    "marginal_utility": r"\lambda",
    "investment_rate": r"\iota",
    "installation": "H",
    "marginal_installation": r"H^{\prime}",
    "capital_price": "q",
    "capital_payoff": "J",
    "employment": r"\hat L",
    "sector_consumption": r"\hat C",
    "final_demand": r"\hat D^{f}",
    "intermediate_demand": r"\hat D^{m}",
    "import_growth": "g",
    "adjustment_saved": "N",
    "adjustment_labour": "L^{A}",
    "base_rental": "R^{*}",
}
_OPERATORS = {"past": "L", "prior": "S", "next": "E"}


def equations_markdown() -> str:
    """The equations of both economies as MyST Markdown, from heading level 3."""
    one = blueprint(Structure())
    two = blueprint(Structure(sectors=2, export_margin=False, frictions=True))
    parts = ["### One sector", *_economy(one), "### Two sectors, with frictions", *_economy(two)]
    return "\n\n".join(parts) + "\n"


def _economy(m: Blueprint) -> Iterator[str]:
    """One instance of each definition and condition: the most general, and of those the first."""
    names = {symbol: name for symbol, key in m.keys.items() if (name := _symbol(*key))}

    def latex(expression: Expr) -> str:
        return str(sympy.latex(expression, symbol_names=names))

    def equality(rule: Equality) -> str:
        return f"${latex(rule.left)} = {latex(rule.right)}$"

    def generality(symbol: Expr) -> tuple[int, bool]:
        index = m.keys[symbol][1]
        return len(m.definitions[symbol].free_symbols), index[:2] == (0, 1)

    unknown = {name for name, _ in m.unknowns.values()}
    shown = {name: f"${SYMBOLS[name]}$ {name.replace('_', ' ')}" for name, _ in m.unknowns.values()}
    yield f"Unknowns at each node ({len(m.unknowns)}): {', '.join(shown.values())}."
    rows = ["| variable | definition |", "| --- | --- |"]
    for name in dict.fromkeys(m.keys[s][0] for s in m.definitions if m.keys[s][0] not in unknown):
        instances = [symbol for symbol in m.definitions if m.keys[symbol][0] == name]
        symbol = max(instances, key=generality)
        rule = Equality(symbol, m.definitions[symbol])
        rows.append(f"| {name.replace('_', ' ')} | {equality(rule)} |")
    yield "\n".join(rows)
    for name in dict.fromkeys(equation.name for equation in m.equations):
        first, *others = [equation for equation in m.equations if equation.name == name]
        ends = "".join(
            f" In the last year, {equality(rule)}." for rule in first.exceptions.values()
        )
        yield f"**{name[0].upper()}{name[1:]}** (×{1 + len(others)}).{ends}"
        yield f"${equality(first.rule)}$"


def _symbol(name: str, index: tuple[int, ...]) -> str | None:
    prefix, _, rest = name.partition("_")
    if prefix in _OPERATORS:
        return rf"\mathbb{{{_OPERATORS[prefix]}}}[{_symbol(rest, index)}]"
    if name not in SYMBOLS:
        return None
    # Braces, so that a symbol with a superscript can be raised to a power.
    return (
        f"{{{SYMBOLS[name]}_{{{''.join(map(str, index))}}}}}" if index else f"{{{SYMBOLS[name]}}}"
    )
