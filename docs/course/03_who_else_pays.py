# %% [markdown]
# # Lesson 3. Who else pays: third countries, sectors and trade deals
#
# Only the UK voted, but a border has two sides, and beyond it are countries that compete with one
# side and supply the other. Within the UK, some industries lose customers while others lose rivals.
# And leaving a customs union brings the freedom to sign deals elsewhere. Can those make up the
# loss?
#
# **By the end you will be able to**
#
# - split any country's loss into a direct cost and a change in its terms of trade;
# - solve a many-country model to first order with one linear system;
# - say what happens to bystanders, and which sectors shrink;
# - work out how deep a new trade deal must be to offset Brexit.
#
# You need lesson 2, and to be able to differentiate in logs.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 5 take about 20, 10, 10, 10 and 15 minutes, which leaves 25
# > for exercises 1 and 2. Set 3 and 4 as homework. Have students fetch the table before the class.
# > Without it the lesson runs on three regions, and the invented world of section 1 must stand in
# > for Ireland, Germany and the United States. Take a vote on each **Predict**; few expect the
# > distant country to gain.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown
from scipy.optimize import brentq

import brexitlab as bl
from brexitlab.gvc import GVC
from brexitlab.present import plots
from brexitlab.present.course.checks import Checker
from brexitlab.present.course.classroom import begin, find_sector, real_table
from brexitlab.present.sliders import interact, slider
from brexitlab.scenario import Barrier, State
from brexitlab.tables.regions import region_name

begin()
table = real_table("wiod_small:2011")  # half a megabyte, fetched once; or bl.read_table("mine.csv")

# %% [markdown]
# ## 1. Many countries, to first order
#
# Take lesson 2's model, with any number of countries and no tariffs. Let small letters be small
# changes in logs: $k_{ij}$ for the cost of shipping from $i$ to $j$, $w_i$ for the wage and $p_j$
# for the cost of living. $X_{ij}$ is today's trade and $Y_i$ income. Differentiate the price index
# and the share equation:
#
# $$p_j = \sum_i \pi_{ij}(k_{ij} + w_i), \qquad x_{ij} = w_j + (1 - \sigma)(k_{ij} + w_i - p_j).$$
#
# The second equation holds **trade diversion**. If $i$ faces no new barrier in $j$ but its rivals
# do, $p_j$ rises and $i$ sells more.
#
# Welfare is $w_j - p_j$. Substitute for $p_j$:
#
# $$w_j - p_j = \underbrace{-\sum_i \pi_{ij} k_{ij}}_{\text{direct cost}} +
#   \underbrace{\sum_i \pi_{ij}(w_j - w_i)}_{\text{terms of trade}}.$$
#
# The direct cost falls on whoever *imports* across the barrier. The terms of trade pass some of it
# on. To find them we need wages, and these must keep each country's sales equal to its income:
# $Y_i w_i = \sum_j X_{ij} x_{ij}$. That is a linear system. One of its equations is redundant
# (Walras's law), so we replace it by a choice of units: world income does not change.
#
# Our invented world has an island that leaves a union, a small neighbour and a large continent that
# stay in it, and a faraway giant.

# %%
countries = ["ISLAND", "NEIGHBOUR", "CONTINENT", "FARAWAY"]


def invented_trade(across_the_strait=1.5):
    """Row sells to column. The matrix is symmetric, so every country's trade is balanced."""
    trade = np.zeros((4, 4))
    trade[0, 1:] = across_the_strait, 11, 12
    trade[1, 2:] = 1.5, 1
    trade[2, 3] = 80
    trade += trade.T
    return trade + np.diag([100, 10, 600, 2300] - trade.sum(axis=1))


def first_order(trade, k, sigma=5):
    """Each country's direct cost and terms of trade, in the units of the barriers `k`."""
    income, shares = trade.sum(axis=1), trade / trade.sum(axis=0)
    direct = -(shares * k).sum(axis=0)

    def excess_demand(w):
        p = w @ shares - direct
        x = w + (1 - sigma) * (k + w[:, None] - p)
        return np.append(((trade * x).sum(axis=1) - income * w)[:-1], income @ w)

    # The function is linear, so its value at zero and at each unit vector tells us all of it.
    at_zero = excess_demand(np.zeros(len(trade)))
    slopes = np.column_stack([excess_demand(unit) - at_zero for unit in np.eye(len(trade))])
    w = np.linalg.solve(slopes, -at_zero)
    return pd.DataFrame({"direct cost": direct, "terms of trade": w - w @ shares}, countries)


border = np.zeros((4, 4))
border[0, 1:3] = border[1:3, 0] = 1  # one percent, both ways, between the island and the union

# %% [markdown]
# **Predict.** Rank the four countries from worst hit to best off. Then compare our approximation
# with the library's exact answer.


# %%
def experiments(home="GBR", partner="EU27", **barriers):
    """A scenario with one state for each keyword, which gives that state's list of barriers."""
    states = {"today": State()} | {name: State(barriers=some) for name, some in barriers.items()}
    return bl.Scenario(announced=2021, start="today", home=home, partner=partner, states=states)


trade = invented_trade()
toy = GVC(bl.Table(np.zeros((4, 4)), trade, regions=countries, sectors=["goods"]))
leaving = Barrier(importer="ISLAND", exporter=["NEIGHBOUR", "CONTINENT"], both_ways=True, ntb_pct=1)
sizes = {"tiny": [leaving.scaled(0.001)], "small": [leaving], "large": [leaving.scaled(20)]}
exact = toy.solve(experiments("ISLAND", "CONTINENT", **sizes))["welfare_long_run"].to_pandas()

parts = first_order(trade, border)
total = parts.sum(axis=1)
np.testing.assert_allclose(0.001 * total, exact.loc["tiny"], rtol=1e-3)

parts.assign(
    **{"sum": total, "exact, 1%": exact.loc["small"], "exact, 20% (÷ 20)": exact.loc["large"] / 20}
).round(4)

# %% [markdown] tags=["reveal"]
# The approximation is very good for a barrier of 1%. For 20% it overstates the losses, since it
# charges the whole barrier on trade that would no longer take place. Two things stand out.
#
# **Exposure is trade over income.** The continent has far more trade at stake than the neighbour,
# and loses far less.
#
# **Bystanders gain.** Faraway pays no direct cost. Both sides now want more of its product and are
# keener to sell it theirs, so its terms of trade improve. In a model with inputs it could also
# lose, by buying from suppliers whose costs have risen.

# %% [markdown]
# ## 2. Who bears a barrier?
#
# Weighted by income, the terms of trade add up to zero. The next cell checks that.
#
# **Predict.** Suppose that the island waves all imports through, and only the union checks goods.
# The island then has no direct cost. Does it escape the loss?

# %%
np.testing.assert_allclose(trade.sum(axis=1) @ parts["terms of trade"], 0, atol=1e-9)


@interact(
    neighbours_trade=slider("Neighbour's trade with the island, % of its GDP", 15, 0, 50, 5),
    on_imports=slider("Barrier on the island's imports, %", 5, 0, 10, 1),
    on_exports=slider("Barrier on the island's exports, %", 5, 0, 10, 1),
)
def who_pays(neighbours_trade, on_imports, on_exports):
    k = np.zeros((4, 4))
    k[1:3, 0], k[0, 1:3] = on_imports, on_exports
    effects = first_order(invented_trade(neighbours_trade / 10), k)
    ax = effects.plot.bar(stacked=True, rot=0, ylabel="Welfare, percent")
    ax.plot(effects.sum(axis=1).to_numpy(), "kD", label="sum")
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set_title("Who pays for the border")
    ax.legend()


# %% [markdown] tags=["reveal"]
# No. Its exports are harder to sell, so its wage falls until trade balances again. It pays through
# the terms of trade instead.

# %% [markdown]
# ## 3. The real world
#
# Now Steinberg's hard Brexit, in every region and sector of the table. Each product has Siameh's
# elasticity if he gives one, and otherwise 5.
#
# **Predict.** After the UK, who loses most? Where do Germany and the United States come?

# %%
brexit = bl.load_scenario("steinberg2017")
result = GVC(table).solve(brexit)
hard = result.sel(outcome="hard")
plots.winners_and_losers(result, by="region", outcomes=["hard"])

# %%
welfare, gdp = hard["welfare_long_run"].to_series(), result["baseline_gdp"].to_series()
eu = list(table.regions_in("EU27"))
money = welfare * gdp
others = welfare.drop("GBR").rename(region_name)
shown = [code for code in ("GBR", "IRL", "DEU", "USA", "EU27", "ROW") if code in table.regions]

Markdown(f"""
Welfare changes by {", ".join(f"{welfare[code]:+.3f}% ({region_name(code)})" for code in shown)}.
Outside the UK the worst result is {others.min():+.3f}% ({others.idxmin()}) and the best
{others.max():+.3f}% ({others.idxmax()}).

Percentages and pounds tell different stories. For each £100 that the UK loses, the EU loses
£{100 * money[eu].sum() / money["GBR"]:.0f}. But that is spread over an economy
{gdp[eu].sum() / gdp["GBR"]:.1f} times as large. Which figure matters at the negotiating table?
""")

# %% [markdown]
# The library splits each result much as section 1 did. The direct cost is that of the paperwork.
# What section 1's two terms leave over is mostly lesson 2's triangle, from the new tariffs. Who has
# no direct cost? Who gains from the fall in British wages?

# %%
split = pd.DataFrame(
    {
        "direct cost": hard["real_trade_costs_long_run"].to_series(),
        "terms of trade": hard["terms_of_trade_long_run"].to_series(),
    }
)
split["left over"] = welfare - split.sum(axis=1)
split.assign(welfare=welfare).loc[shown].rename(region_name).round(3)

# %% [markdown]
# Where does the trade go? Each cell is the percentage change in the value of sales from the row to
# the column. The diagonal is sales at home.

# %%
world = table.around("GBR", "EU27").aggregate(sectors="goods_services")
diverted = GVC(world).solve(brexit)["bilateral_trade_long_run"].sel(outcome="hard").to_pandas()

_, ax = plt.subplots(figsize=(5, 3.8))
largest = diverted.abs().max(axis=None)
ax.imshow(diverted, cmap="RdBu", vmin=-1.6 * largest, vmax=1.6 * largest)
for (row, column), change in np.ndenumerate(diverted):
    ax.text(column, row, f"{change:+z.1f}%", ha="center", va="center")
ax.set_xticks(range(len(diverted)), diverted.columns)
ax.set_yticks(range(len(diverted)), diverted.index)
ax.set(title="Trade after hard Brexit", xlabel="Buyer", ylabel="Seller")
plt.show()

# %% [markdown]
# Use the equation for $x_{ij}$ to explain each sign. No barrier changed between the UK and the rest
# of the world, so why does their trade move?
#
# ## 4. Sectors
#
# A barrier hurts a sector through its export sales and its imported inputs, and helps it by keeping
# rivals out. Everyone stays in work, so if some sectors lose workers, others gain them. *Output* is
# different: inputs are dearer, so it can fall even where employment rises.
#
# **Predict.** Which is hit harder, vehicles or finance?

# %%
plots.winners_and_losers(result, by="sector", variable="output_long_run", outcomes=["hard"])

# %%
uk = hard.sel(region="GBR")
# Labour is the only factor, so a sector's employment is its value added over the wage.
jobs = ((100 + uk["value_added_long_run"]) / (100 + uk["wage_long_run"]) - 1).to_series()
workforce = (uk["baseline_value_added"] / uk["baseline_value_added"].sum()).to_series()
jobs = jobs[workforce > 0]
np.testing.assert_allclose((workforce * jobs).sum(), 0, atol=1e-8)

names = dict(zip(table.sectors, table.sector_names, strict=True))
cars = find_sector(table, "transport equipment", "motor vehicles", otherwise="goods")
finance = find_sector(table, "financ", otherwise="services")
output, sigma = uk["output_long_run"].to_series(), uk["armington_elasticity"].to_series()

Markdown(f"""
{"" if len(names) > 2 else "*This table has no vehicles or banks, so goods and services stand in.*"}

Output changes by {output[cars]:+.1f}% in {names[cars].lower()} and by {output[finance]:+.1f}% in
{names[finance].lower()}. It falls in {(output < 0).sum()} of the {len(output)} sectors, and most in
{names[output.idxmin()].lower()}, where σ is {sigma[output.idxmin()]:.1f}. The barrier is the same
for every product here, so the ranking reflects only exposure and elasticities. Real barriers differ
by product, and a bank that loses its licence faces a high one.

Employment changes by {jobs.min():+.1%} in {names[jobs.idxmin()].lower()} and by {jobs.max():+.1%}
in {names[jobs.idxmax()].lower()}. In all, {(workforce * jobs.abs()).sum() / 2:.2%} of the workforce
changes sector.

The model moves them at no cost, and pays everyone the same real wage, which changes by
{uk["real_wage_long_run"]:.2f}%. So a sector that grows is not a group of people who gain. To talk
about towns and careers we would need workers who cannot move so easily.
""")

# %% [markdown]
# ## 5. Can new deals make up for it?
#
# By section 1, a deal is worth about the cut in barriers times the trade that it covers. So to
# offset a barrier of $k$ on trade $X_{EU}$, a deal that covers trade $X_D$ must cut costs by about
#
# $$k \, X_{EU} / X_D.$$
#
# We try a deal with the United States if the table has it, and otherwise with the whole of the rest
# of the world, which is as generous as an assumption can be.

# %%
friend = "USA" if "USA" in table.regions else "ROW"
blocs = table.aggregate(regions=["GBR", "EU27", *{friend} - {"ROW"}], sectors="goods_services")
model = GVC(blocs)


def brexit_and_deal(outcome, cut):
    """Brexit's barriers, and NTBs between the UK and its friend lower by `cut` percent."""
    deal = Barrier(importer="home", exporter=friend, both_ways=True, ntb_pct=-cut)
    question = experiments(both=[*brexit.states[outcome].barriers, deal])
    return model.solve(question)["welfare_long_run"].sel(outcome="both").to_series()


@interact(cut=slider("Cut in the cost of trade, %", 1, 0, 20, 0.25))
def global_britain(cut):
    effects = pd.DataFrame({name: brexit_and_deal(name, cut) for name in ("soft", "hard")})
    ax = effects.rename(region_name).plot.bar(rot=0, xlabel="", ylabel="Welfare, percent")
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set_title(f"Brexit, and a deal that cuts costs by {cut:g}% ({region_name(friend)})")


# %% [markdown]
# Find the cut at which the UK breaks even, and then let the computer do it.

# %%
flows = model.solve(brexit)["baseline_bilateral_trade"].to_pandas()
two_way = (flows + flows.T).loc["GBR"]
on_imports, on_exports = (barrier.ntb_pct for barrier in brexit.states["soft"].barriers)
rectangle = on_imports * flows.loc["EU27", "GBR"] + on_exports * flows.loc["GBR", "EU27"]


def break_even(outcome):
    return brentq(lambda cut: brexit_and_deal(outcome, cut)["GBR"], 0, 40, xtol=1e-3)


Markdown(f"""
The UK's trade with its new friend ({region_name(friend)}) is
{two_way[friend] / two_way["EU27"]:.2f} times its trade with the EU.
The rule of thumb says that offsetting soft Brexit takes a cut of {rectangle / two_way[friend]:.1f}%
on all of it. The model says **{break_even("soft"):.1f}%**, and **{break_even("hard"):.1f}%** for
hard Brexit.

For scale: in this scenario the whole difference between the single market and a free trade
agreement is {on_exports}% to {on_imports}%.
""")

# %% [markdown]
# ## What to take away
#
# - Importers pay first, and wages then pass part of the bill to exporters.
# - Relative to income, the bill is largest for small economies that trade much across the border.
# - A deal is worth its depth times the trade that it covers. Count both before you believe a claim.
#
# ## Exercises

# %% tags=["checker"]
check = Checker(3, globals())

# %% [markdown]
# ### Exercise 1. "They need us more than we need them"
#
# It was often said that the UK buys more from the EU than it sells there, and that the EU therefore
# had more to lose. Grant the deficit, and test the logic in the invented world. (Our real table
# cannot: `gvc` balances it by RAS, which moves bilateral balances too.) Add a triangle of trade to
# `invented_trade()`: 5 more from the continent to the island, from the island to Faraway, and from
# Faraway to the continent, each taken out of the seller's home sales. Every country's total trade
# still balances. Use `first_order` with a barrier of 5% both ways. Does the deficit shift the loss
# to the continent?

# %% [markdown] tags=["hint"]
# Rows sell to columns, and the order is island, neighbour, continent, Faraway. Add the two columns
# of `first_order(flows, 5 * border)`.

# %% tags=["solution"]
lopsided = invented_trade()
for seller, buyer in [(2, 0), (0, 3), (3, 2)]:
    lopsided[seller, buyer] += 5
    lopsided[seller, seller] -= 5
np.testing.assert_allclose(lopsided.sum(axis=0), lopsided.sum(axis=1))

even, uneven = (first_order(flows, 5 * border).sum(axis=1) for flows in (trade, lopsided))
Markdown(f"""
With balanced trade the island's welfare changes by {even["ISLAND"]:.2f}% and the continent's by
{even["CONTINENT"]:.2f}%. With the deficit the figures are {uneven["ISLAND"]:.2f}% and
{uneven["CONTINENT"]:.2f}%. Both lose more, because more trade crosses the border, and the island
still loses {uneven["ISLAND"] / uneven["CONTINENT"]:.0f} times as much relative to its income.

The slogan counts exports as the gain from trade. But the direct cost falls on imports, and what
matters for bargaining is each side's loss relative to its size.
""")

# %% tags=["check"]
check(
    1,
    island=uneven["ISLAND"],  # welfare with the deficit, percent
    continent=uneven["CONTINENT"],  # the same
)

# %% tags=["slips"]
check.slip(
    "That is the direct cost alone. Add the terms of trade.",
    island=first_order(lopsided, 5 * border).loc["ISLAND", "direct cost"],
)
check.slip("That is with balanced trade.", continent=even["CONTINENT"])

# %% [markdown]
# ### Exercise 2. A deal that you are left out of
#
# Suppose that after hard Brexit it is the *EU* that signs a deal with `friend`, cutting NTBs by 3%
# both ways. Predict the sign of the effect on the UK in a world without inputs, and check it with
# `first_order` (let the continent sign with Faraway). Then solve it with `model`. What force do
# inputs add?

# %% [markdown] tags=["hint"]
# A cut is a negative barrier. With `model`, solve hard Brexit with and without the deal, and take
# the difference.

# %% tags=["solution"]
their_deal = np.zeros((4, 4))
their_deal[2, 3] = their_deal[3, 2] = -3
without_inputs = first_order(trade, their_deal).sum(axis=1)["ISLAND"]

wall = list(brexit.states["hard"].barriers)
signed = Barrier(importer="partner", exporter=friend, both_ways=True, ntb_pct=-3)
cases = model.solve(experiments(alone=wall, left_out=[*wall, signed]))["welfare_long_run"]
extra = (cases.sel(outcome="left_out") - cases.sel(outcome="alone")).to_series()

Markdown(f"""
In the invented world the island's welfare changes by {without_inputs:+.3f}%. Its two markets turn
to each other, and its terms of trade worsen: section 2's bystander, in reverse.

In `gvc` the deal is worth {extra["EU27"]:+.3f} points to the EU and {extra["GBR"]:+.3f} to
the UK. Inputs add a force in the UK's favour, since the signatories' costs fall and the UK buys
from both. Here {"diversion" if extra["GBR"] < 0 else "the fall in costs"} is the stronger.
""")

# %% tags=["check"]
check(
    2,
    invented=without_inputs,  # the deal's effect on the island, percent
    in_gvc=extra["GBR"],  # its effect on the UK, percentage points
)

# %% tags=["slips"]
check.slip(
    "That has Brexit in it too. Subtract Brexit alone.",
    in_gvc=cases.sel(outcome="left_out", region="GBR"),
)

# %% [markdown]
# ### Exercise 3. Unilateral free trade
#
# Some economists proposed that the UK should simply charge no tariffs to anyone. To study that, the
# starting point must have tariffs. `bl.load_scenario("siameh2022").states["member"]` is a state
# with tariffs on goods everywhere but inside the single market.
#
# Start from it, and build two outcomes. In both, hard Brexit's NTBs apply and the EU charges
# `tariff_level_pct="mfn"` on UK goods. In one the UK does the same to the EU. In the other it sets
# `tariff_level_pct=0` for all exporters (`"*"`). Solve them with `GVC(world)`. Which is better for
# the UK? Which assumption of the model drives the answer?

# %% [markdown] tags=["hint"]
# Hard Brexit's barriers hold tariffs too: drop them with `barrier.replace(tariff_pct=None)`. Then
# build a `bl.Scenario` whose `start` is that `member` state.

# %% tags=["solution"]
paperwork = [barrier.replace(tariff_pct=None) for barrier in brexit.states["hard"].barriers]
eu_tariff = Barrier(importer="partner", exporter="home", tariff_level_pct="mfn")
uk_tariff = Barrier(importer="home", exporter="partner", tariff_level_pct="mfn")
no_tariff = Barrier(importer="home", exporter="*", tariff_level_pct=0)
options = bl.Scenario(
    announced=2021,
    start="member",
    states={
        "member": bl.load_scenario("siameh2022").states["member"],
        "reciprocal": State(barriers=[*paperwork, eu_tariff, uk_tariff]),
        "unilateral": State(barriers=[*paperwork, eu_tariff, no_tariff]),
    },
)
chosen = GVC(world).solve(options).sel(region="GBR")
summary = chosen[["welfare_long_run", "real_wage_long_run", "wage_long_run"]]
summary = summary.reset_coords(drop=True).to_pandas()
summary.round(2)

# %% tags=["solution"]
Markdown(f"""
Welfare is higher with the {summary["welfare_long_run"].idxmax()} policy, and the real wage with the
{summary["real_wage_long_run"].idxmax()} one. The difference between the two measures is tariff
revenue. Dropping tariffs makes imports cheaper, but gives up the revenue and worsens the terms of
trade, as the last column shows.

The driving assumption is Armington's: the UK is the only source of its products, so it has market
power, and its optimal tariff (lesson 2) is far above these rates. The proposal's authors had in
mind a country that takes world prices as given, whose optimal tariff is zero. The argument is
about that assumption, and no run of one model can settle it.
""")

# %% tags=["check"]
check(
    3,
    reciprocal=summary.loc["reciprocal", "welfare_long_run"],  # UK welfare, percent
    unilateral=summary.loc["unilateral", "welfare_long_run"],  # the same
)

# %% tags=["slips"]
check.slip(
    "That is the real wage. Welfare counts tariff revenue too.",
    unilateral=summary.loc["unilateral", "real_wage_long_run"],
)

# %% [markdown]
# ### Exercise 4. How sure are we of the bystander's gain?
#
# Use `bl.sweep(GVC(world), brexit, {"armington_elasticity": [2, 3, 5, 8, 12]})` and plot each
# region's welfare under hard Brexit, relative to its value at $\sigma = 5$. Whose result is the
# most sensitive? Explain with section 1's two terms.

# %% [markdown] tags=["hint"]
# The sweep has a new dimension, `armington_elasticity`. Select `outcome="hard"`, call
# `.to_pandas()`, and divide by the row for 5.

# %% tags=["solution"]
swept = bl.sweep(GVC(world), brexit, {"armington_elasticity": [2, 3, 5, 8, 12]}, workers=1)
by_sigma = swept["welfare_long_run"].sel(outcome="hard").to_pandas()
relative = by_sigma / by_sigma.loc[5]
relative.plot(marker="o", xlabel="Armington elasticity, σ", ylabel="Effect, relative to σ = 5")
plt.show()

spread = relative.max() - relative.min()
Markdown(f"""
In proportion, the most sensitive result is that of {spread.idxmax()}. Its effect runs from
{by_sigma[spread.idxmax()].min():+.4f}% to {by_sigma[spread.idxmax()].max():+.4f}%, while the UK's
runs from {by_sigma["GBR"].min():.2f}% to {by_sigma["GBR"].max():.2f}%.

The two sides' losses are anchored by the direct cost, which to first order does not depend on σ.
A bystander has no direct cost. All of its effect comes through other countries' wages and prices,
as a small difference between opposing forces. Report such a figure as "about zero".
""")

# %% tags=["check"]
check(
    4,
    uk=relative.loc[12, "GBR"],  # effect at σ = 12 over that at σ = 5
    rest_of_world=relative.loc[12, "ROW"],  # the same
)

# %% tags=["slips"]
check.slip("That is the effect itself. Divide by the one at σ = 5.", uk=by_sigma.loc[12, "GBR"])

# %% [markdown]
# ## Reading
#
# - Siameh (2022), "Brexit and Global Value Chains: Beyond the UK and the EU", section 4.3, for the
#   deals with the United States. Its tables of results do not follow from its model; the manual's
#   errata say why, and `siameh2022` runs its four scenarios on any table that has the USA.
