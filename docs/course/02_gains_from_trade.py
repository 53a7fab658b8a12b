# %% [markdown]
# # Lesson 2. Tariffs, non-tariff barriers and the gains from trade
#
# A 10% tariff and paperwork that costs 10% raise the price of an import by the same amount. Do they
# cost a country the same? Today we build a trade model small enough to solve in ten lines, find
# out, and then put a price on Brexit.
#
# **By the end you will be able to**
#
# - solve an Armington model in changes, from trade shares and one elasticity;
# - read the gains from trade off a single number, the share of spending that stays at home;
# - explain why a tariff and a non-tariff barrier of the same size cost different amounts;
# - write a scenario of your own and put it to the `gvc` model.
#
# You need CES demand, and lesson 1.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 5 take about 15, 15, 15, 15 and 5 minutes, which leaves 25 for
# > exercises 1 and 2. Set 3 and 4 as homework. Derive the share equation on the board: the rest of
# > the lesson is that one line used three times. Students confuse $\sigma$ with the trade
# > elasticity $\sigma - 1$, and so do papers. Many will leave section 3 as protectionists, so keep
# > time for the retaliation in exercise 2.

# %%
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown
from scipy.optimize import brentq

import brexitlab as bl
from brexitlab.gvc import GVC
from brexitlab.present import plots
from brexitlab.present.course.checks import Checker
from brexitlab.present.course.classroom import begin
from brexitlab.present.sliders import interact, slider
from brexitlab.scenario import Barrier, State

begin()
table = bl.read_table()  # the built-in table. For a real one: bl.read_table("wiod_small:2011")

# %% [markdown]
# ## 1. Armington by hand
#
# Each country makes its own product from labour, so its price at the factory gate is the wage
# $w_i$. Buyers in $j$ pay $\kappa_{ij} w_i$, where
#
# $$\kappa_{ij} = (1 + \xi_{ij})(1 + \tau_{ij}).$$
#
# $\tau$ is a **tariff**, which the importer's government collects and hands back to its households.
# $\xi$ is a **non-tariff barrier** (NTB): forms, checks, a second set of product standards. We
# treat it as an *iceberg* cost. To deliver one unit you ship $1 + \xi$, and nobody gets the rest.
#
# Buyers have CES preferences with elasticity $\sigma > 1$ and weights $a_{ij}$. The share of $j$'s
# spending that goes to $i$, and $j$'s cost of living, are
#
# $$\pi_{ij} = a_{ij}\left(\frac{\kappa_{ij} w_i}{P_j}\right)^{1-\sigma}, \qquad
#   P_j^{1-\sigma} = \sum_i a_{ij} (\kappa_{ij} w_i)^{1-\sigma}.$$
#
# We know neither the weights nor today's trade costs, and we need not. Write $\hat x = x'/x$ for
# new over old, and divide the new equations by the old. The unknowns cancel, and leave the shares
# that we read from the table:
#
# $$\hat P_j^{1-\sigma} = \sum_i \pi_{ij} (\hat\kappa_{ij} \hat w_i)^{1-\sigma}, \qquad
#   \pi'_{ij} = \pi_{ij} \left(\frac{\hat\kappa_{ij} \hat w_i}{\hat P_j}\right)^{1-\sigma}.$$
#
# Two more equations close the model. A country spends its wages and its tariff revenue, and its
# wages are what the world pays for its product, net of tariffs:
#
# $$E'_j = \hat w_j Y_j + \sum_i \frac{\tau_{ij}}{1 + \tau_{ij}} \pi'_{ij} E'_j, \qquad
#   \hat w_i Y_i = \sum_j \frac{\pi'_{ij} E'_j}{1 + \tau_{ij}}.$$
#
# Welfare is real spending, $\hat E_j / \hat P_j$. With two countries, and Abroad's wage as the unit
# of account, there is one unknown: Home's wage.

# %%
# Invented: row sells to column. Home imports a quarter of what it buys, and trade is balanced.
trade = np.array([[75.0, 25.0], [25.0, 575.0]])
income = trade.sum(axis=1)
shares = trade / trade.sum(axis=0)

HOME_IMPORTS = np.array([[0, 0], [1, 0]])
HOME_EXPORTS = HOME_IMPORTS.T
NONE = np.zeros((2, 2))


def armington(ntb=NONE, tariff=NONE, sigma=5.0):
    """Changes in welfare and wages, in percent, and the new shares. Barriers are fractions."""

    def world_at(home_wage):
        wage = np.array([home_wage, 1.0])
        pull = shares * ((1 + ntb) * (1 + tariff) * wage[:, None]) ** (1 - sigma)
        prices = pull.sum(axis=0) ** (1 / (1 - sigma))
        new_shares = pull / pull.sum(axis=0)
        spending = wage * income / (1 - (new_shares * tariff / (1 + tariff)).sum(axis=0))
        sales = (new_shares * spending / (1 + tariff)).sum(axis=1)
        return {
            "excess_demand": sales[0] - home_wage * income[0],
            "welfare": 100 * (spending / income / prices - 1),
            "wage": 100 * (wage - 1),
            "shares": new_shares,
        }

    return world_at(brentq(lambda wage: world_at(wage)["excess_demand"], 0.1, 10))


# %% [markdown]
# **Predict.** An NTB of 10% goes up in both directions. Home imports a quarter of what it buys.
# Does it lose more or less than 2.5%? Does Abroad lose as much?

# %%
border = armington(ntb=0.10 * (HOME_IMPORTS + HOME_EXPORTS))

Markdown(f"""
Home's welfare changes by {border["welfare"][0]:.2f}% and Abroad's by {border["welfare"][1]:.2f}%.
Home's import share falls from {shares[1, 0]:.1%} to {border["shares"][1, 0]:.1%}: buyers escape
part of the cost by switching. The same trade is at stake on both sides, but it is a far larger
part of the small country's economy.
""")

# %% [markdown]
# Now the same question for the library. A **scenario** lists states of the world and the barriers
# in each. With no dates, every state but the first is a separate experiment. A **model** solves it
# and returns labelled arrays, from which `.sel` picks. Our two countries become a table with no
# intermediate inputs.


# %%
def experiments(home="GBR", partner="EU27", **barriers):
    """A scenario with one state for each keyword, which gives that state's list of barriers."""
    states = {"today": State()} | {name: State(barriers=some) for name, some in barriers.items()}
    return bl.Scenario(announced=2021, start="today", home=home, partner=partner, states=states)


toy = bl.Table(np.zeros((2, 2)), trade, regions=["HOME", "ABROAD"], sectors=["goods"])
question = experiments(
    home="HOME",
    partner="ABROAD",
    border=[Barrier(importer="home", exporter="partner", both_ways=True, ntb_pct=10)],
    duty=[Barrier(importer="home", exporter="partner", tariff_pct=10)],
)
welfare = GVC(toy, armington_elasticity=5).solve(question)["welfare_long_run"]

duty = armington(tariff=0.10 * HOME_IMPORTS)
np.testing.assert_allclose(welfare.sel(outcome="border"), border["welfare"], rtol=1e-6)
np.testing.assert_allclose(welfare.sel(outcome="duty"), duty["welfare"], rtol=1e-6)
welfare.to_pandas().round(3)

# %% [markdown]
# ## 2. One number is enough
#
# Put $i = j$ in the share equation. There is no barrier at home, so
# $\hat\pi_{jj} = (\hat w_j/\hat P_j)^{1-\sigma}$. Without tariffs, the real wage is welfare. So
#
# $$\hat W_j = \hat\pi_{jj}^{\,-1/(\sigma - 1)}.$$
#
# Whatever happened in the world, its effect on a country shows in how much more that country now
# buys from itself. The exponent holds the **trade elasticity**, $\sigma - 1$: the percentage by
# which imports fall, relative to home sales, when they become 1% dearer. Arkolakis, Costinot and
# Rodríguez-Clare (2012) showed that the same formula holds in many richer models, which is one
# reason why trade economists' estimates lie so close together.

# %%
home_share_change = np.diag(border["shares"]) / np.diag(shares)
np.testing.assert_allclose(100 * (home_share_change ** (-1 / (5 - 1)) - 1), border["welfare"])

sigmas = np.linspace(2, 12, 50)
plt.plot(sigmas, 100 * (shares[0, 0] ** (1 / (sigmas - 1)) - 1), label="All trade stops")
both_ways = HOME_IMPORTS + HOME_EXPORTS
plt.plot(
    sigmas,
    [armington(ntb=0.10 * both_ways, sigma=sigma)["welfare"][0] for sigma in sigmas],
    label="An NTB of 10% both ways",
)
plt.gca().set(title="What Home loses", xlabel="Armington elasticity, σ", ylabel="Welfare, percent")
plt.legend()
plt.show()

# %% [markdown]
# The elasticity decides the cost of autarky, but hardly touches the cost of a modest barrier. Why?
# Buyers were already choosing optimally, so to a first order they gain nothing by switching (the
# envelope theorem). **A small NTB costs the world the barrier times the trade that crosses it**,
# whatever $\sigma$ is. A high elasticity means that much trade is lost, but that it is little
# missed.
#
# ## 3. Rectangles and triangles
#
# Draw the demand for imports, and raise their price. Buyers lose a *rectangle*, the extra cost of
# what they still buy, and a *triangle*, the surplus on what they give up. With an NTB the rectangle
# is burnt. With a tariff it is revenue, and only the triangle is lost.
#
# There is a third effect. When Home buys less from Abroad, Abroad's wage must fall relative to
# Home's until trade balances again. Home's **terms of trade** improve, at Abroad's expense.
#
# **Predict.** As $\sigma$ rises, does the tariff that is best for Home rise or fall? What happens
# when Abroad answers in kind (a retaliation of 100%)?


# %%
@interact(
    sigma=slider("Armington elasticity, σ", 5, 2, 12, 0.5),
    retaliation=slider("Abroad's retaliation, % of Home's barrier", 0, 0, 100, 25),
)
def tariff_or_paperwork(sigma, retaliation):
    sizes = np.linspace(0, 0.6, 31)
    where = HOME_IMPORTS + retaliation / 100 * HOME_EXPORTS
    _, axes = plt.subplots(1, 2, sharey=True, figsize=(8, 3.6))
    for kind, label in [("tariff", "Tariff"), ("ntb", "Non-tariff barrier")]:
        effects = [armington(**{kind: size * where}, sigma=sigma)["welfare"] for size in sizes]
        for ax, effect in zip(axes, np.transpose(effects), strict=True):
            ax.plot(100 * sizes, effect, label=label)
    for ax, country in zip(axes, ["Home", "Abroad"], strict=True):
        ax.axhline(0, color="grey", linewidth=0.8)
        ax.set(title=country, xlabel="Home's barrier, percent")
    axes[0].set_ylabel("Welfare, percent")
    axes[1].legend()


# %% [markdown] tags=["reveal"]
# It falls: the more easily foreigners can do without Home's product, the less market power Home
# has. With full retaliation the gain in the terms of trade is gone, and Home loses from any
# sizeable tariff. An NTB is a loss to both sides throughout.

# %% [markdown]
# ## 4. Brexit in the full model
#
# `gvc`, after Siameh (2022), is the model that you have just solved, with many regions and sectors
# and with lesson 1's input-output links. A sector's price now depends on the prices of its inputs
# as well as on the wage.
#
# The barriers are Steinberg's (2017). *Soft* Brexit leaves the single market and keeps a free trade
# agreement: NTBs, but no tariffs. *Hard* Brexit is trade on the World Trade Organization's terms.

# %%
brexit = bl.load_scenario("steinberg2017")
pd.DataFrame(
    {"outcome": outcome, **dict(barrier)}
    for outcome in ("soft", "hard")
    for barrier in brexit.states[outcome].barriers
).set_index(["outcome", "importer", "exporter"])[["ntb_pct", "tariff_pct"]].fillna(0)

# %%
result = GVC(table).solve(brexit)
plots.winners_and_losers(result, by="region", outcomes=["soft", "hard"])

# %% [markdown]
# Never accept a model's answer until you can get near it on the back of an envelope. Soft Brexit
# has no tariffs, so section 2 applies: the loss should be close to barrier times trade. Terms of
# trade decide how it is split, so we check the total for the world.

# %%
eu = list(table.regions_in("EU27"))
flows, gdp = result["baseline_bilateral_trade"], result["baseline_gdp"]
uk_gdp = gdp.sel(region="GBR").item()
imports = flows.sel(exporter=eu, importer="GBR").sum().item() / uk_gdp
exports = flows.sel(exporter="GBR", importer=eu).sum().item() / uk_gdp
on_imports, on_exports = (barrier.ntb_pct for barrier in brexit.states["soft"].barriers)

observed = table.around("GBR", "EU27").aggregate(sectors="all")
as_read = (observed.intermediate + observed.final_by_region) / observed.value_added[0]

soft = result["welfare_long_run"].sel(outcome="soft")
uk_loss = -result["welfare_long_run"].sel(region="GBR").to_series()
Markdown(f"""
The model starts from the table as balanced by RAS (lesson 1). There, imports from the EU are
{imports:.1%} of UK GDP and meet a barrier of {on_imports}%. Exports are {exports:.1%} and meet
{on_exports}%. Do not read a trade balance off those two: before RAS they were {as_read[1, 0]:.1%}
and {as_read[0, 1]:.1%}.

The envelope says that the world loses {imports * on_imports + exports * on_exports:.2f}% of UK GDP;
the model says {-(soft * gdp).sum() / uk_gdp:.2f}%. The gap is what buyers save by switching.

The UK's own loss is **{uk_loss["soft"]:.2f}%** of its real income under soft Brexit and
**{uk_loss["hard"]:.2f}%** under hard Brexit, every year.
""")

# %% [markdown]
# ## 5. Value chains magnify the loss
#
# With inputs, dearer imports raise the cost of home products, which are themselves inputs. Take one
# sector whose value added is a share $b$ of its output, so that $\hat p = \hat w^b \hat P_M^{1-b}$,
# where $P_M$ is the price of inputs. Use the share equation twice, once for the home share of
# inputs, $m$, and once for that of final spending, $f$:
#
# $$\frac{\hat p}{\hat P_M} = \hat m^{-1/(\sigma-1)}, \quad
#   \frac{\hat p}{\hat P} = \hat f^{-1/(\sigma-1)} \quad\Longrightarrow\quad
#   \frac{\hat w}{\hat P} = \hat f^{-\frac{1}{\sigma-1}}\;\hat m^{-\frac{1-b}{b(\sigma-1)}}.$$
#
# `GVC.tables` gives the whole input-output table in each state, so we can test this.

# %%
world = table.around("GBR", "EU27").aggregate(sectors="goods_services")
simple = GVC(world.aggregate(sectors="all"), armington_elasticity=5)
tables = simple.tables(brexit)
before, after = tables["member"], tables["soft"]


def home_share(purchases):
    return purchases[0, 0] / purchases[:, 0].sum()  # the UK comes first


b = before.value_added[0] / before.output[0]
final_part = (home_share(after.final_by_region) / home_share(before.final_by_region)) ** (-1 / 4)
input_part = (home_share(after.intermediate) / home_share(before.intermediate)) ** (
    -(1 - b) / (4 * b)
)
by_hand = 100 * (final_part * input_part - 1)
by_model = simple.solve(brexit)["welfare_long_run"].sel(outcome="soft", region="GBR")
np.testing.assert_allclose(by_hand, by_model, rtol=1e-6)

Markdown(f"""
With one sector, soft Brexit changes UK welfare by {by_hand:.3f}%, by formula and by model alike.
Dearer final goods account for {100 * (final_part - 1):.3f} points and dearer inputs for
{100 * (input_part - 1):.3f}. A model without inputs, fed the same home share of final spending,
would miss the second part.
""")

# %% [markdown]
# ## What to take away
#
# - Trade shares and one elasticity are enough for a counterfactual.
# - An NTB wastes a rectangle. A tariff wastes a triangle and moves income between countries.
# - A barrier of a few percent on trade of some tenth of GDP costs some tenths of a percent. Anyone
#   who finds much more has assumed larger barriers or another mechanism. Lesson 8 asks which.
#
# ## Exercises

# %% tags=["checker"]
check = Checker(2, globals())

# %% [markdown]
# ### Exercise 1. All the gains from trade
#
# In autarky both home shares are one. Use section 5's formula and the table `before` to find what
# the UK would lose by closing its borders, for $\sigma$ = 3, 5 and 9. What fraction of that is hard
# Brexit in the one-sector model? (`simple.replace(armington_elasticity=3)` is a new model.) Which
# of the two losses would you trust more?

# %% [markdown] tags=["hint"]
# In autarky $\hat f = 1/f$ and $\hat m = 1/m$, where `home_share` gives $f$ and $m$ from `before`.
# The variable `b` is ready.

# %% tags=["solution"]
f, m = home_share(before.final_by_region), home_share(before.intermediate)
losses = pd.DataFrame(index=pd.Index([3, 5, 9], name="sigma"))
for sigma in losses.index:
    solved = simple.replace(armington_elasticity=sigma).solve(brexit)["welfare_long_run"]
    losses.loc[sigma, "autarky"] = 100 * ((f * m ** ((1 - b) / b)) ** (1 / (sigma - 1)) - 1)
    losses.loc[sigma, "hard Brexit"] = solved.sel(outcome="hard", region="GBR").item()
losses.assign(fraction=losses["hard Brexit"] / losses["autarky"]).round(2)

# %% [markdown] tags=["solution"]
# The cost of autarky is almost inversely proportional to $\sigma - 1$, while the cost of Brexit
# moves far less, for the reason given in section 2. Trust the second more. It needs demand only
# near the prices that we observe. The first assumes that the last barrel of imported oil is as easy
# to replace as the first bottle of imported wine.

# %% tags=["check"]
check(
    1,
    autarky=losses.loc[5, "autarky"],  # change in UK welfare at σ = 5, percent
    hard_brexit=losses.loc[5, "hard Brexit"],  # the same for hard Brexit
)

# %% tags=["slips"]
check.slip("That is final goods alone. Inputs become dearer too.", autarky=100 * (f ** (1 / 4) - 1))
check.slip(
    "The exponent holds σ − 1, not σ.", autarky=100 * ((f * m ** ((1 - b) / b)) ** (1 / 5) - 1)
)

# %% [markdown]
# ### Exercise 2. The optimal tariff, and a trade war
#
# 1. Use `armington` and `scipy.optimize.minimize_scalar` to find the tariff that is best for Home
#    when Abroad has none. Theory says that it equals $1/((\sigma - 1)\,\pi'_{AA})$, where
#    $\pi'_{AA}$ is Abroad's new home share. Check it.
# 2. Let the two countries take turns at setting their best tariff until neither wants to change.
#    Who gains, compared with free trade? What does that suggest that trade agreements are for?

# %% [markdown] tags=["hint"]
# `armington(tariff=rate * HOME_IMPORTS)["welfare"][0]` is Home's gain. Minimise its negative, with
# `bounds=(0, 2)`. Abroad's tariff falls on `HOME_EXPORTS`.

# %% tags=["solution"]
from scipy.optimize import minimize_scalar


def with_tariffs(home, abroad):
    return armington(tariff=home * HOME_IMPORTS + abroad * HOME_EXPORTS)


def best(gain):
    return minimize_scalar(lambda rate: -gain(rate), bounds=(0, 2), options={"xatol": 1e-8}).x


alone = best(lambda rate: with_tariffs(rate, 0)["welfare"][0])
np.testing.assert_allclose(alone, 1 / (4 * with_tariffs(alone, 0)["shares"][1, 1]), rtol=1e-4)

home, abroad = 0.0, 0.0
for _ in range(8):
    home = best(lambda rate, other=abroad: with_tariffs(rate, other)["welfare"][0])
    abroad = best(lambda rate, other=home: with_tariffs(other, rate)["welfare"][1])
war = with_tariffs(home, abroad)["welfare"]

Markdown(f"""
Alone, Home sets {alone:.1%} and gains {with_tariffs(alone, 0)["welfare"][0]:.2f}%. Even a small
country has market power here, because nobody else makes its product.

In the war Home sets {home:.1%} and Abroad {abroad:.1%}. Welfare changes by {war[0]:+.2f}% at Home
and {war[1]:+.2f}% Abroad. The two grabs at the terms of trade largely cancel, and the triangles
remain. It is a prisoner's dilemma, and a trade agreement is the way out.
""")

# %% tags=["check"]
check(
    2,
    best_tariff=100 * alone,  # when Abroad has none, percent
    home_welfare_in_war=war[0],  # change from free trade, percent
)

# %% tags=["slips"]
check.slip("That is 1/(σ − 1), which is right only for a very small country.", best_tariff=25)
check.slip("Let Abroad answer.", home_welfare_in_war=with_tariffs(alone, 0)["welfare"][0])

# %% [markdown]
# ### Exercise 3. Tariffs or paperwork?
#
# The debate before the vote was mostly about tariffs. Split hard Brexit into four experiments: the
# UK's tariffs, the EU's tariffs, the UK's NTBs and the EU's NTBs. Solve them with `GVC(table)`, and
# rank them by their effect on the UK. Do they add up to the whole? How much of the loss would a
# deal that removed only the tariffs avoid?
#
# `brexit.states["hard"].barriers` holds two barriers, and `barrier.replace(tariff_pct=0)` makes a
# changed copy.

# %% [markdown] tags=["hint"]
# The first barrier is on the UK's imports. `experiments(uk_tariffs=[...], ...)` takes a list of
# barriers for each experiment. A deal on tariffs leaves both sides' NTBs.

# %% tags=["solution"]
uk_side, eu_side = brexit.states["hard"].barriers
pieces = experiments(
    uk_tariffs=[uk_side.replace(ntb_pct=0)],
    eu_tariffs=[eu_side.replace(ntb_pct=0)],
    uk_ntbs=[uk_side.replace(tariff_pct=0)],
    eu_ntbs=[eu_side.replace(tariff_pct=0)],
    both_ntbs=[uk_side.replace(tariff_pct=0), eu_side.replace(tariff_pct=0)],
)
effect = GVC(table).solve(pieces)["welfare_long_run"].sel(region="GBR").to_series()
parts = effect.drop("both_ntbs").sort_values()
ax = parts.plot.barh(xlabel="UK welfare, percent", ylabel="", title="Hard Brexit, piece by piece")
ax.axvline(0, color="grey", linewidth=0.8)
plt.show()

Markdown(f"""
The four add up to {parts.sum():.2f}%, against {-uk_loss["hard"]:.2f}% together. They need not
agree, because each barrier shrinks the trade on which the others fall. The UK's own tariffs are
worth {effect["uk_tariffs"]:+.2f}% to it, and the EU's {effect["eu_tariffs"]:+.2f}%.

With the NTBs alone the effect is {effect["both_ntbs"]:.2f}%, which is
{-effect["both_ntbs"] / uk_loss["hard"]:.0%} of the whole. Removing tariffs saves only triangles and
the net transfer. The rectangles are in the paperwork.
""")

# %% tags=["check"]
check(
    3,
    uk_tariffs=effect["uk_tariffs"],  # change in UK welfare, percent
    both_ntbs=effect["both_ntbs"],  # the same with both sides' NTBs and no tariffs
)

# %% tags=["slips"]
check.slip(
    "Those are the EU's tariffs. The UK's fall on its imports.", uk_tariffs=effect["eu_tariffs"]
)
check.slip("That has only the UK's NTBs.", both_ntbs=effect["uk_ntbs"])

# %% [markdown]
# ### Exercise 4. A scenario of your own
#
# Negotiators can spare either goods or services from an NTB of 8% in both directions. Write the two
# experiments (a `Barrier` takes `sector="goods"` or `sector="services"`) and solve them with
# `GVC(world)`. Which should the UK ask to spare? Which would the EU choose? Then divide each UK
# loss by the two-way trade that it falls on (`baseline_sector_trade`), and comment.

# %% [markdown] tags=["hint"]
# Start from `Barrier(importer="home", exporter="partner", both_ways=True, ntb_pct=8,
# sector="goods")`. To spare one sector is to put the barrier on the other.

# %% tags=["solution"]
on = partial(Barrier, importer="home", exporter="partner", both_ways=True, ntb_pct=8)
choice = GVC(world).solve(experiments(goods=[on(sector="goods")], services=[on(sector="services")]))

by_sector = choice["baseline_sector_trade"] / choice["baseline_gdp"].sel(region="GBR").item()
report = choice["welfare_long_run"].sel(region=["GBR", "EU27"]).to_pandas()
report["UK exports / GDP"] = by_sector.sel(exporter="GBR", importer="EU27").to_series()
report["UK imports / GDP"] = by_sector.sel(exporter="EU27", importer="GBR").to_series()
two_way = report["UK exports / GDP"] + report["UK imports / GDP"]
report["UK loss / (barrier × trade)"] = -report["GBR"] / (8 * two_way)
report.round(3)

# %% tags=["solution"]
per_pound = report["UK loss / (barrier × trade)"]
Markdown(f"""
The UK should ask to spare {report["GBR"].idxmin()}, and the EU would choose
{report["EU27"].idxmin()}. The UK bears {per_pound["goods"]:.0%} of the rectangle in goods and
{per_pound["services"]:.0%} of it in services, so the ranking is mostly a matter of how much trade
there is, not of how large the sector is at home. The case for services would have to be that their
barriers are much higher than 8%: a bank without a licence cannot sell at any price.
""")

# %% tags=["check"]
check(
    4,
    barrier_on_goods=report.loc["goods", "GBR"],  # change in UK welfare, percent
    barrier_on_services=report.loc["services", "GBR"],  # the same
)

# %% tags=["slips"]
check.slip("That is the barrier on services.", barrier_on_goods=report.loc["services", "GBR"])
check.slip("That is the EU's change.", barrier_on_services=report.loc["services", "EU27"])

# %% [markdown]
# ## Reading
#
# - Arkolakis, Costinot and Rodríguez-Clare (2012), "New Trade Models, Same Old Gains?", *American
#   Economic Review* 102(1), 94-130.
# - Siameh (2022), "Brexit and Global Value Chains: Beyond the UK and the EU": the model, and
#   section 4.3 for its scenarios. Keep the manual's errata beside you.
# - Steinberg (2017), "Brexit and the Macroeconomic Impact of Trade Policy Uncertainty", Table 4.
