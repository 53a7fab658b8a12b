"""The paper's two economies, each assembled from the blocks in `equations`.

Both define `consumption`, `investment`, `consumer_price`, `income`, `demand`, `shipped` and
`revenue`, which is all that reporting needs of them.
"""

from itertools import permutations, product
from math import prod

from brexitlab.trade_dsge.economics import equations as blocks
from brexitlab.trade_dsge.economics.blueprint import Blueprint, Equality, Expr
from brexitlab.trade_dsge.economics.equations import ces_demand, ces_price, place
from brexitlab.trade_dsge.economics.structure import FINAL, INTERMEDIATE, Structure

ByIndex = dict[tuple[int, ...], Expr]


def blueprint(structure: Structure) -> Blueprint:
    """The equations of one node of the tree."""
    m = Blueprint()
    (_one_sector if structure.sectors == 1 else _two_sectors)(m, structure)
    return m


def _one_sector(m: Blueprint, structure: Structure) -> None:
    """Section 2: monopolistic firms, of which some export."""
    α, θ = m.parameter("capital_share"), m.parameter("variety_elasticity")
    regions = range(structure.regions)
    W = [m.positive("wage", i) for i in regions]
    P = [m.positive("consumer_price", i) for i in regions]
    R = [m.positive("rental", i, at=m.parameter("base_rental")) for i in regions]
    Y = [m.positive("absorption", i) for i in regions]
    K = [blocks.capital(m, structure, i) for i in regions]
    Q = blocks.bond_prices(m, structure)
    routes = list(permutations(regions, 2)) if structure.export_margin else []
    Z: ByIndex = {(i, j): blocks.exporter_productivity(m, i, j) for i, j in routes}

    η = [m.parameter("value_added_share", i) for i in regions]
    c = [m.let("factor_cost", (i,), (R[i] / α) ** α * (W[i] / (1 - α)) ** (1 - α)) for i in regions]
    MC = [m.let("marginal_cost", (i,), η[i] * c[i] + (1 - η[i]) * P[i]) for i in regions]  # (15)
    sales, revenue, receipts = _one_sector_trade(m, MC, P, Y, Z)
    fixed_labour = {
        (i, j): blocks.export_decisions(
            m, i, j, Z=Z[i, j], revenue=sales[i, j], wage=W[j], bond_price=Q[j]
        )
        for i, j in routes
    }

    λ = []
    for j in regions:
        K0, L = m.parameter("base_capital", j), m.parameter("labour", j)
        q = m.let("production", (j,), (θ - 1) / θ * sum(revenue[i, j] for i in regions) / MC[j])
        fixed = sum(fixed_labour.get((i, j), 0) for i in regions)
        labour = (1 - α) * η[j] * c[j] * q / W[j] + fixed
        m.require("labour market", place(j), Equality(labour, L))  # (25)
        rented = α * η[j] * c[j] * q / R[j]
        m.require("capital market", place(j), Equality(rented, K0 * K[j].installed))  # (24)

        X = m.let("investment", (j,), m.parameter("depreciation") * K0 * K[j].investment)
        M = m.let("intermediates", (j,), (1 - η[j]) * q)
        C = m.let("consumption", (j,), m.parameter("base_output", j) * Y[j] - X - M)  # (23)
        m.let("income", (j,), sum(revenue[i, j] for i in regions) - P[j] * M)
        λ.append(blocks.marginal_utility(m, j, C, P[j]))
        blocks.investment_decision(
            m, structure, K[j], price=P[j], rental=R[j], bond_price=Q[j], marginal_utility=λ[j]
        )
    blocks.saving_decisions(m, structure, Q, λ, [blocks.net_receipts(receipts, i) for i in regions])
    m.require("numeraire", place(0), Equality(P[0], 1))


def _one_sector_trade(
    m: Blueprint, MC: list[Expr], P: list[Expr], Y: list[Expr], Z: ByIndex
) -> tuple[ByIndex, ByIndex, ByIndex]:
    """Each flow's index of sales, its revenue, and its entry in the balance of payments."""
    θ, ζ = m.parameter("variety_elasticity"), m.parameter("armington_elasticity")
    regions = range(len(P))
    sales: ByIndex = {}
    revenue: ByIndex = {}
    receipts: ByIndex = {}
    for i in regions:
        landed = []
        for j in regions:
            ij = (i, j)
            ξ, τ = (0, 0) if i == j else (m.cost("iceberg", *ij), m.cost("tariff", *ij))
            variety = Z.get(ij, 1) ** (1 / (1 - θ))
            cost = MC[j] / m.parameter("base_marginal_cost", j)
            p = m.let("bundle_price", ij, (1 + ξ) * cost * variety)  # (8), (13), (14)
            landed.append(m.let("landed_price", ij, (1 + τ) * p))
            demand = m.let("demand", ij, ces_demand(landed[j], P[i], ζ, Y[i]))
            m.let("shipped", ij, (1 + ξ) * demand)
            sales[ij] = m.let("sales", ij, p * demand)
            revenue[ij] = m.let("revenue", ij, m.parameter("base_flow", *ij) * sales[ij])
            # The price already holds the iceberg cost. The published tables count it again.
            receipts[ij] = (1 + m.parameter("double_count") * ξ) * revenue[ij]
        μ = [m.parameter("armington_share", i, j) for j in regions]
        m.require("price index", place(i), Equality(P[i], ces_price(μ, landed, ζ)))
    return sales, revenue, receipts


def _two_sectors(m: Blueprint, structure: Structure) -> None:
    """Appendix C: competitive goods and services, traded for intermediate and for final use."""
    regions, sectors = range(structure.regions), range(2)
    industries = list(product(regions, sectors))
    flows = list(product(regions, regions, sectors, (INTERMEDIATE, FINAL)))
    W = [m.positive("wage", i) for i in regions]
    Q = blocks.bond_prices(m, structure)
    p: ByIndex = {at: m.positive("output_price", *at) for at in industries}
    Y: ByIndex = {at: m.positive("output", *at) for at in industries}
    K = {at: blocks.capital(m, structure, *at) for at in industries}

    landed, e, P = _two_sector_prices(m, structure, p)
    bundles: ByIndex = {}
    λ, investment_price = [], []
    for i in regions:
        P_final = [P[i, s, FINAL] for s in sectors]
        worth, price, final = _final_demand(m, i, P_final, [K[i, s].investment for s in sectors])
        λ.append(worth)
        investment_price.append(price)
        for s in sectors:
            used = sum(m.parameter("user_share", i, r, s) * Y[i, r] for r in sectors)
            bundles[i, s, INTERMEDIATE] = m.let("intermediate_demand", (i, s), used)
            bundles[i, s, FINAL] = final[s]

    shipped: ByIndex = {}
    revenue: ByIndex = {}
    adjusting = [0 for _ in regions]
    for flow in flows:
        i, j, s, u = flow
        ξ, ζ = 0 if i == j else m.cost("iceberg", *flow), m.parameter("source_elasticity", i, s, u)
        F = m.let("demand", flow, ces_demand(e[flow], P[i, s, u], ζ, bundles[i, s, u]))
        shipped[flow] = m.let("shipped", flow, (1 + ξ) * F)
        revenue[flow] = m.let(
            "revenue", flow, m.parameter("base_flow", *flow) * p[j, s] * shipped[flow]
        )
        if structure.frictions and i != j:
            adjusting[i] += blocks.import_adjustment(
                m,
                structure,
                flow,
                shadow_price=e[flow],
                landed_price=landed[flow],
                demand=F,
                wage=W[i],
                marginal_utility=λ[i],
            )

    for j in regions:
        labour, income = adjusting[j], 0
        for s in sectors:
            inputs = [P[j, r, INTERMEDIATE] for r in sectors]
            L, R = _industry(m, K[j, s], wage=W[j], price=p[j, s], output=Y[j, s], inputs=inputs)
            sold = sum(
                m.parameter("sales_share", *f) * shipped[f] for f in flows if f[1:3] == (j, s)
            )
            m.require("goods market", place(j, s), Equality(Y[j, s], sold))
            blocks.investment_decision(
                m,
                structure,
                K[j, s],
                price=investment_price[j],
                rental=R,
                bond_price=Q[j],
                marginal_utility=None,
            )
            labour += m.parameter("base_employment", j, s) * L
            income += m.parameter("base_value_added", j, s) * W[j] * L
        m.require("labour market", place(j), Equality(labour, m.parameter("labour", j)))
        m.let("income", (j,), income)
    blocks.saving_decisions(m, structure, Q, λ, [blocks.net_receipts(revenue, i) for i in regions])
    basket = sum(m.parameter("consumption_share", 0, s) * P[0, s, FINAL] for s in sectors)
    m.require("numeraire", place(0), Equality(basket, 1))


def _two_sector_prices(
    m: Blueprint, structure: Structure, p: ByIndex
) -> tuple[ByIndex, ByIndex, ByIndex]:
    """Each flow's landed price, the price that guides its buyer, and the prices of the bundles."""
    regions = range(structure.regions)
    landed: ByIndex = {}
    e: ByIndex = {}
    P: ByIndex = {}
    for i, s, u in product(regions, range(2), (INTERMEDIATE, FINAL)):
        flows = [(i, j, s, u) for j in regions]
        for j, flow in enumerate(flows):
            costs = 0
            if i != j:  # the paper's 1 + τ + ξ, over the gross tariff that the table contains
                gross = 1 + m.parameter("table_tariff", *flow)
                costs = m.cost("tariff", *flow) + m.cost("iceberg", *flow) / gross
            landed[flow] = m.let("landed_price", flow, (1 + costs) * p[j, s])
            sticky = structure.frictions and i != j
            e[flow] = m.positive("shadow_price", *flow) if sticky else landed[flow]
        μ = [m.parameter("armington_share", *flow) for flow in flows]
        ζ = m.parameter("source_elasticity", i, s, u)
        P[i, s, u] = m.let("composite_price", (i, s, u), ces_price(μ, [e[f] for f in flows], ζ))
    return landed, e, P


def _final_demand(
    m: Blueprint, i: int, P: list[Expr], formation: list[Expr]
) -> tuple[Expr, Expr, list[Expr]]:
    """Marginal utility, the price of investment and the index of each final bundle (C.1.3)."""
    δ, ρ = m.parameter("depreciation"), m.parameter("consumption_elasticity")
    sectors, C0 = range(2), m.parameter("base_consumption", i)
    ε = [m.parameter("consumption_share", i, s) for s in sectors]
    ω = [m.parameter("investment_share", i, s) for s in sectors]
    C = m.positive("consumption", i, at=C0)
    X = sum(δ * m.parameter("base_capital", i, s) * formation[s] for s in sectors)
    X = m.let("investment", (i,), X)
    Pc = m.let("consumer_price", (i,), ces_price(ε, P, ρ))
    Px = m.let("investment_price", (i,), prod(P[s] ** ω[s] for s in sectors))
    bundles = []
    for s in sectors:
        consumed = m.let("sector_consumption", (i, s), ces_demand(P[s], Pc, ρ, C / C0))
        invested = Px / P[s] * X / m.parameter("base_investment", i)
        x = m.parameter("invested_fraction", i, s)
        bundles.append(m.let("final_demand", (i, s), (1 - x) * consumed + x * invested))
    return blocks.marginal_utility(m, i, C, Pc), Px, bundles


def _industry(
    m: Blueprint,
    stock: blocks.Capital,
    *,
    wage: Expr,
    price: Expr,
    output: Expr,
    inputs: list[Expr],
) -> tuple[Expr, Expr]:
    """Zero profit with Leontief inputs (C.1.2). Returns the labour index and the net rental."""
    α, at = m.parameter("capital_share"), stock.where
    L = m.let("employment", at, (output / stock.installed**α) ** (1 / (1 - α)))
    R = m.let("net_rental", at, m.parameter("base_rental") * wage * L / stock.installed)
    materials = sum(m.parameter("input_share", *at, r) * P for r, P in enumerate(inputs))
    unit_cost = m.parameter("value_added_share", *at) * wage * L / output + materials
    m.require("zero profit", place(*at), Equality(price, unit_cost))
    return L, R
