# %% [markdown]
# # Lesson 6. Exporters, sunk costs and the tree of histories
#
# Most firms never export, and those that do seldom stop. Breaking into a market takes agents,
# approvals and a reputation, and none of that can be sold. So exporting is an investment, and
# exporters should care about tomorrow's trade policy as well as today's. Steinberg (2017) built
# that into a model of the world economy, to ask whether fear of Brexit did harm before Brexit did.
#
# **By the end you will be able to**
#
# - derive the cutoffs for starting and stopping, and infer a sunk cost from an exit rate;
# - work out when, and how fast, trade responds to a barrier;
# - write beliefs as a Markov chain, and unfold them into a tree of histories;
# - compare a path under uncertainty with the same path foreseen.
#
# You need lessons 2 and 4, and the normal distribution.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 4 take about 20, 15, 10 and 20 minutes, which leaves 25 for
# > exercises 1 and 2. Set 3 and 4 as homework. Draw the two cutoffs on a line and ask what a firm
# > between them does: "it depends on last year" is the whole idea. Tie it to lesson 4's inaction
# > band. In section 3 ask why a state is not enough to index a node, before giving the answer.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown
from scipy.optimize import root
from scipy.special import ndtr, ndtri

import brexitlab as bl
from brexitlab.present import plots
from brexitlab.present.course.checks import Checker
from brexitlab.present.course.classroom import begin
from brexitlab.present.sliders import interact, slider
from brexitlab.scenario import Event, State
from brexitlab.trade_dsge import TradeDSGE

begin()
table = bl.read_table()  # the built-in table. For a real one: bl.read_table("wiod_small:2011")

# %% [markdown]
# ## 1. To export or not
#
# Each year a firm draws a fresh profitability $u$, with $\ln u \sim N(0, s^2)$. Exporting earns
# $\pi u$, where $\pi$ measures the market. It costs $\kappa_0$ if the firm did not export last
# year, and only $\kappa_1$ if it did. The difference is the **sunk cost**.
#
# Exporting today brings one more benefit: starting next year as an insider. Call its present value
# $\Delta V$. A firm exports if $\pi u + \Delta V$ covers its cost, which gives two cutoffs:
#
# $$u_0 = \frac{\kappa_0 - \Delta V}{\pi} \ \text{ to start}, \qquad
#   u_1 = \frac{\kappa_1 - \Delta V}{\pi} \ \text{ to go on}.$$
#
# Between them, a firm does whatever it did last year. A firm with cutoff $c$ expects to gain
# $\pi\,\mathrm{E}\max(u - c, 0)$ from the right to choose, so the value of being an insider is
#
# $$\Delta V = \beta\,\pi'\,\big[\mathrm{E}\max(u - u_1', 0) - \mathrm{E}\max(u - u_0', 0)\big],$$
#
# where primes are next year's values. With $G(c)$ for the share of firms above $c$, the number of
# exporters follows
#
# $$n' = n\,G(u_1') + (1 - n)\,G(u_0').$$
#
# Nobody can observe $\kappa_0$ and $\kappa_1$. But we can run the argument backwards. The share of
# firms that export, and the share of them that stop each year, give the two $G$s, since in a steady
# state entry equals exit. Those give the cutoffs, the cutoffs give $\Delta V$, and then we have the
# costs. We borrow $s$ from the library, which fits it to the size of exporters, and set $\pi = 1$.

# %%
model = TradeDSGE(table.around("GBR", "EU27").aggregate(sectors="goods_services"))
brexit = bl.load_scenario("steinberg2017")
result = model.solve(brexit)

beta = model.discount_factor
dispersion = result["calibrated_productivity_dispersion"].sel(region="GBR").item()
s = (model.variety_elasticity - 1) * dispersion


def share_above(cutoff):
    return ndtr(-np.log(np.maximum(cutoff, 1e-30)) / s)  # below zero, every firm is above it


def sales_above(cutoff):
    """The sum of u over the firms above a cutoff."""
    return np.exp(s**2 / 2) * ndtr(s - np.log(np.maximum(cutoff, 1e-30)) / s)


def insider_value(cutoffs, market=1.0):
    start, go_on = sales_above(cutoffs) - cutoffs * share_above(cutoffs)
    return beta * market * (go_on - start)


def calibrate(exporters, exit_rate):
    """The cutoffs and the costs, each for starting and for going on."""
    entry_rate = exit_rate * exporters / (1 - exporters)
    cutoffs = np.exp(-s * ndtri([entry_rate, 1 - exit_rate]))
    return cutoffs, cutoffs + insider_value(cutoffs)


exporters, exit_rate = model.export_participation, model.exit_rate
cutoffs, costs = calibrate(exporters, exit_rate)

to_eu = result.sel(exporter="GBR", importer="EU27")
ratio = to_eu["calibrated_entry_cost"] / to_eu["calibrated_continuation_cost"]
np.testing.assert_allclose(costs[0] / costs[1], ratio, rtol=1e-6)

Markdown(f"""
If {exporters:.0%} of firms export and {exit_rate:.0%} of those stop each year, then starting must
cost **{costs[0] / costs[1]:.1f} times** as much as going on, by hand and in the library alike. Of
all firms, {share_above(cutoffs[1]) - share_above(cutoffs[0]):.0%} draw a value between the two
cutoffs in any year. For them, history decides.
""")

# %% [markdown]
# ## 2. When do exporters leave?
#
# Let foreigners spend a given total on our exports, so that each firm that leaves makes room for
# the rest. With $Z$ for the sum of $u$ over all exporters, $\pi Z$ must equal the size of the
# market. Now everyone learns in 2015 that the market will shrink for good in 2019.
#
# Each year has three unknowns and three equations. $\Delta V$ depends on the future, $n$ on the
# past, and $\pi$ ties them together, so no year can be solved on its own. We write down the
# equations for all years and solve them at once, raising the shock in steps.
#
# **Predict.** When does the number of exporters begin to fall, and when does it stop? Then raise
# the exit rate, which shrinks the sunk cost; at 75% there is none.

# %%
years = np.arange(2015, 2051)


def exporters_path(market, exit_rate=exit_rate):
    """The number of exporters, in percent from the start, for a foreseen path of the market."""
    old_cutoffs, costs = calibrate(exporters, exit_rate)
    old_sales = np.array([1 - exporters, exporters]) @ sales_above(old_cutoffs)

    def errors(unknowns, size):
        value, n, profit = unknowns.reshape(3, -1)
        cutoffs = (costs[:, None] - value) / profit
        last_year = np.append(exporters, n[:-1])
        firms = np.array([1 - last_year, last_year])  # outsiders and insiders
        worth = insider_value(cutoffs, profit)
        return np.concatenate(
            [
                value - np.append(worth[1:], worth[-1]),  # the last year lasts for ever
                n - (firms * share_above(cutoffs)).sum(axis=0),
                profit * (firms * sales_above(cutoffs)).sum(axis=0) / old_sales - size,
            ]
        )

    unknowns = np.repeat([insider_value(old_cutoffs), exporters, 1.0], len(market))
    for part in (0.25, 0.5, 0.75, 1):
        unknowns = root(errors, unknowns, args=(market**part,)).x
    np.testing.assert_allclose(errors(unknowns, market), 0, atol=1e-5)  # never trust a solver
    return 100 * (unknowns.reshape(3, -1)[1] / exporters - 1)


@interact(
    market_shrinks=slider("Fall in the market, %", 20, 0, 30, 5),
    exit_percent=slider("Exporters that stop, % a year", 2, 2, 75, 1),
)
def leaving(market_shrinks, exit_percent):
    market = np.where(years < 2019, 1, 1 - market_shrinks / 100)
    path = exporters_path(market, exit_percent / 100)
    plt.plot(years, path, marker=".", label="Number of exporters")
    plt.plot(years, 100 * (market - 1), color="grey", label="Size of the market")
    start, go_on = calibrate(exporters, exit_percent / 100)[1]
    plt.title(f"Starting costs {start / go_on:.1f} times as much as going on")
    plt.gca().set(ylabel="Percent change", xlim=(2014, 2036), xticks=range(2015, 2036, 5))
    plt.legend()


# %% [markdown] tags=["reveal"]
# Exporters begin to leave as soon as the news is out, since a foothold in a market that will shrink
# is worth less. And they go on leaving for years after the barrier has arrived. An economist who
# compared the year after with the year before would miss both ends.

# %% [markdown]
# ## 3. The tree of histories
#
# In 2015 the future was not known. Steinberg describes what people believed by a **Markov chain**:
# a list of states, and the chances of moving between them at each date.

# %%
plots.beliefs(brexit)

# %% [markdown]
# A row vector of probabilities moves forward by one multiplication a year, $p_{t+1} = p_t M_t$.

# %%
calendar = brexit.calendar()
chances = [calendar.initial]
for period in range(5):
    chances.append(chances[-1] @ calendar.transition(period))
chances = pd.DataFrame(chances, years[:6], calendar.states)

np.testing.assert_allclose(chances.loc[2020, list(brexit.outcomes)], result["probability"])
chances

# %% [markdown]
# To solve the model, though, knowing the state is not enough. Capital, debts and the number of
# exporters depend on *how we got here*. So each possible history up to each year is a **node** of a
# tree, with its own prices and quantities. Each node looks back to one parent, for its stocks, and
# forward to all of its children, for its expectations:
#
# $$\Delta V_{\text{node}} = \sum_{\text{children}} P(\text{child})\times
#   \text{the discounted value of being an insider there}.$$
#
# We count nodes as we found probabilities, with each possible move counting as one.


# %%
def count_nodes(scenario, horizon=100):
    calendar = scenario.calendar()
    histories, nodes = (calendar.initial > 0).astype(float), 0
    for period in range(horizon + 1):
        nodes += histories.sum()
        histories = histories @ (calendar.transition(period) > 0)
    return int(nodes)


Markdown(f"""
Over a century this tree has {count_nodes(brexit)} nodes. Each has some forty unknowns, and the
library solves for all of them at once, as we did in section 2. Nothing is linearised, since in
a linear model only the mean of the future counts, and uncertainty could have no effect at all.
""")

# %% [markdown]
# ## 4. General equilibrium
#
# `trade_dsge` puts section 1's exporters into lesson 2's world, and adds households who save, in
# capital and in foreign bonds. The size of the market now depends on barriers, wages and demand.
#
# Solid lines below follow a history as people lived it, not knowing how it would end. Dotted lines
# are the same history **foreseen** from 2015. The gap between them is the effect of uncertainty.

# %%
plots.paths(result, ["consumption", "investment", "exports"], outcomes=["soft", "hard"], until=2035)

# %%
lived = to_eu.sel(year=slice(2015, 2045))
_, axes = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True)
panels = {
    "export_participation": "UK firms that export to the EU",
    "bilateral_volume": "Export volume",
}
for ax, (name, title) in zip(axes, panels.items(), strict=True):
    for outcome, colour in [("soft", "orange"), ("hard", "maroon")]:
        path = lived.sel(outcome=outcome)
        ax.plot(path["year"], path[name], color=colour, label=outcome)
        ax.plot(path["year"], path[f"{name}_foresight"], ":", color=colour, label="foreseen")
    ax.set_title(title)
axes[0].set_ylabel("Percent change")
axes[0].legend()
plt.show()

hard = to_eu.sel(outcome="hard")
volume = hard["bilateral_volume"].to_series()
Markdown(f"""
Along the road to hard Brexit, UK exports to the EU have changed by {volume[2018]:.1f}% by 2018,
before any barrier. They stand at {volume[2019]:.1f}% in 2019, {volume[2029]:.1f}% ten years later
and {hard["bilateral_volume_long_run"]:.1f}% in the end. The jump is existing exporters selling
less, the *intensive margin*. The slide is firms leaving, the *extensive margin*.
""")

# %% [markdown]
# Until 2019 the two solid lines coincide. They must: nobody can act on what they do not yet know.
# As the date nears they run between the dotted lines, since firms steer for a middle course.
#
# **Predict.** Make hard Brexit more likely. What happens before 2019 in the history in which Brexit
# turns out to be *soft*?


# %%
@interact(chance_of_hard=slider("Chance that Brexit is hard, %", 50, 5, 95, 15))
def false_alarm(chance_of_hard):
    soft = model.solve(brexit.with_beliefs(hard=chance_of_hard / 100)).sel(outcome="soft")
    soft = soft.sel(region="GBR", exporter="GBR", importer="EU27", year=slice(2015, 2035))
    _, axes = plt.subplots(1, 2, figsize=(9, 3.6))
    for ax, name in zip(axes, ["export_participation", "consumption"], strict=True):
        ax.plot(soft["year"], soft[name], label="as lived")
        ax.plot(soft["year"], soft[f"{name}_foresight"], ":", color="grey", label="foreseen")
        ax.set(title=soft[name].attrs["long_name"], xticks=range(2015, 2036, 5))
    axes[0].set_ylabel("Percent change, soft Brexit")
    axes[0].legend()


# %% [markdown] tags=["reveal"]
# More exporters leave before 2019, and households cut their consumption by more, for a danger that
# never comes. If the fear was strong, consumption jumps back up on the news. The number of
# exporters cannot jump, since coming back means paying the sunk cost again.

# %% [markdown]
# ## What to take away
#
# - A low exit rate is the mark of a large sunk cost.
# - With sunk costs there is no single trade elasticity: it is small at first and grows for years.
# - Beliefs move the economy before policy does. Whether that *costs* much is lesson 7's subject.
#
# ## Exercises

# %% tags=["checker"]
check = Checker(6, globals())

# %% [markdown]
# ### Exercise 1. How slow?
#
# Hold the cutoffs fixed and show from the law of motion that the gap between $n$ and its steady
# state shrinks each year by the factor $G(u_1) - G(u_0)$. Find the half-life at the old cutoffs.
# Then find the half-life from 2019 of `hard["export_participation"]`. Why do they differ?

# %% [markdown] tags=["hint"]
# Write the law of motion as $n' = a + \rho n$. `share_above(cutoffs)` gives both $G$s, the one for
# starting first.

# %% [markdown] tags=["solution"]
# The law of motion is $n' = G(u_0) + [G(u_1) - G(u_0)]\,n$, which is linear in $n$. Subtract the
# same equation at the steady state, and the gap is multiplied by $\rho = G(u_1) - G(u_0)$, the
# share of firms in the band of inaction. The half-life is $\ln \tfrac12 / \ln \rho$.

# %% tags=["solution"]
persistence = share_above(cutoffs[1]) - share_above(cutoffs[0])
gap = (hard["export_participation"] - hard["export_participation_long_run"]).to_series().loc[2019:]
halved = (gap / gap[2019] <= 0.5).idxmax() - 2019

Markdown(f"""
At the old cutoffs ρ = {persistence:.3f}, a half-life of {np.log(0.5) / np.log(persistence):.0f}
years. In the full model the gap of 2019 has halved after {halved} years. The cutoffs do not stay
put. While there are too many exporters they crowd the market, so π is low, exit is high and entry
is low. Competition closes the gap far faster than normal turnover would.
""")

# %% tags=["check"]
check(
    1,
    half_life=np.log(0.5) / np.log(persistence),  # at the old cutoffs, years
)

# %% tags=["slips"]
check.slip(
    "That counts exit alone. Entry closes the gap too.",
    half_life=np.log(0.5) / np.log(1 - exit_rate),
)

# %% [markdown]
# ### Exercise 2. Do sunk costs matter for welfare?
#
# Solve the model with `export_margin="static"` (one fixed cost, nothing sunk) and `"none"` (all
# firms export). To make it a fair race give each the same long-run response of trade, by passing
# `trade_elasticity=result["calibrated_trade_elasticity"].item()` to `model.replace`. Plot UK
# exports to the EU under hard Brexit, and compare `welfare_realised`. Relate what you find to
# lesson 2's formula.

# %% [markdown] tags=["hint"]
# `model.replace(export_margin="none", trade_elasticity=...)` is a new model. Select
# `outcome="hard"` and `region="GBR"`.

# %% tags=["solution"]
elasticity = result["calibrated_trade_elasticity"].item()
margins = {
    margin: model.replace(export_margin=margin, trade_elasticity=elasticity)
    .solve(brexit)
    .sel(outcome="hard", region="GBR", exporter="GBR", importer="EU27", year=slice(2015, 2060))
    for margin in ("dynamic", "static", "none")
}
paths = pd.DataFrame({name: run["bilateral_trade"].to_series() for name, run in margins.items()})
paths.plot(title="Value of UK exports to the EU, hard Brexit", xlabel="", ylabel="Percent change")
plt.show()

welfare = pd.Series({name: run["welfare_realised"].item() for name, run in margins.items()})
Markdown(f"""
In 2019 exports change by {paths.loc[2019, "dynamic"]:.0f}% with sunk costs and by
{paths.loc[2019, "none"]:.0f}% with no export margin. Yet welfare lies between {welfare.min():.2f}%
and {welfare.max():.2f}% in all three. The firm that leaves is the one that was only just covering
its costs, so its leaving costs little: the envelope theorem again. As in lesson 2, trade shares and
the elasticity settle most of the loss, whatever lies behind the elasticity.
""")

# %% tags=["check"]
check(
    2,
    with_sunk_costs=welfare["dynamic"],  # UK welfare_realised, hard Brexit, percent
    with_no_margin=welfare["none"],  # the same
)

# %% tags=["slips"]
check.slip(
    "That is the long run alone. Use `welfare_realised`.",
    with_no_margin=margins["none"]["welfare_long_run"],
)

# %% [markdown]
# ### Exercise 3. Hysteresis
#
# Suppose that hard Brexit is certain from 2019, but that the UK rejoins in 2029. Write it as a
# scenario with three states and two events. (`brexit.states["hard"]` is a state, and
# `Event(date=2019, origin="member", to={"hard": 1})` an event.) Compare the number of exporters
# with a hard Brexit that is certain and permanent. What do you see in 2019, in 2028 and in 2035?

# %% [markdown] tags=["hint"]
# The third state is a plain `State()` under a new name. Use `bl.Scenario(announced=2015,
# start="member", states=..., events=...)`, and read `export_participation` from the UK to the EU.

# %% tags=["solution"]
leave = Event(date=2019, origin="member", to={"hard": 1})
rejoin = Event(date=2029, origin="hard", to={"rejoined": 1})
states = {"member": State(), "hard": brexit.states["hard"]}
permanent = bl.Scenario(announced=2015, start="member", states=states, events=[leave])
temporary = permanent.replace(states={**states, "rejoined": State()}, events=[leave, rejoin])


def uk_exporters(scenario):
    number = model.solve(scenario)["export_participation"].sel(exporter="GBR", importer="EU27")
    return number.squeeze("outcome").to_series().loc[:2060]


number = pd.DataFrame({"permanent": uk_exporters(permanent), "temporary": uk_exporters(temporary)})
number.plot(title="UK firms that export to the EU", xlabel="", ylabel="Percent change")
plt.show()

Markdown(f"""
In 2019 the number has changed by {number.loc[2019, "temporary"]:.0f}% if the barrier is temporary
and by {number.loc[2019, "permanent"]:.0f}% if it is permanent: ten lean years are too many for the
weakest firms to sit out. By 2028 the figures are {number.loc[2028, "temporary"]:.0f}% and
{number.loc[2028, "permanent"]:.0f}%, though the barrier is still the same, because firms are coming
back ahead of the good years. But only those with a lucky draw will pay the sunk cost, so in 2035,
six years after every barrier has gone, the first figure is still
{number.loc[2035, "temporary"]:.0f}%. An effect that outlasts its cause is called hysteresis.
""")

# %% tags=["check"]
check(
    3,
    in_2028=number.loc[2028, "temporary"],  # UK exporters to the EU if it rejoins, percent change
    in_2035=number.loc[2035, "temporary"],  # the same
)

# %% tags=["slips"]
check.slip("That is for a Brexit that lasts.", in_2028=number.loc[2028, "permanent"])

# %% [markdown]
# ### Exercise 4. How trees grow
#
# 1. Replace the event of 2019 by one that repeats each year `until` 2028, with a chance of 10% for
#    each kind of Brexit. Count the histories by hand, and the nodes with `count_nodes`.
# 2. Now also let a hard Brexit be reopened, returning to `leave` with a chance of 10% a year over
#    the same period. Count the nodes for last dates of 2023, 2028 and 2038.
#
# Lesson 4's model handled talks that might go on for ever. Why was that easy there?

# %% [markdown] tags=["hint"]
# `Event(date=2019, until=2028, origin="leave", to={"soft": 0.1, "hard": 0.1})` repeats. Keep the
# vote, `brexit.events[0]`, and use `brexit.replace(events=[...])`.

# %% tags=["solution"]
vote = brexit.events[0]
sizes = {}
for last in (2023, 2028, 2038):
    talks = Event(date=2019, until=last, origin="leave", to={"soft": 0.1, "hard": 0.1})
    reopened = Event(date=2019, until=last, origin="hard", to={"leave": 0.1})
    sizes[last] = {
        "one way": count_nodes(brexit.replace(events=[vote, talks])),
        "reversible": count_nodes(brexit.replace(events=[vote, talks, reopened])),
    }
pd.DataFrame(sizes).T.rename_axis("last date")

# %% [markdown] tags=["solution"]
# Without reversals a history is a date and a kind of Brexit: ten dates times two kinds, plus one
# history that remains and one in which talks never end, or 22. The tree grows in proportion to the
# number of dates. With reversals a history is a whole sequence, and the tree doubles with each
# extra year.
#
# In lesson 4 the wage and the interest rate were fixed, so a firm cared only about its own capital
# and the current state, and one value function for each state was enough. Here prices depend on the
# economy's stocks, and those depend on the whole history. That is the price of general equilibrium.

# %% tags=["check"]
check(
    4,
    one_way=sizes[2028]["one way"],  # nodes, with talks until 2028
    reversible=sizes[2028]["reversible"],  # the same
)

# %% tags=["slips"]
check.slip("That is the number of histories. Each has a node in every year.", one_way=22)

# %% [markdown]
# ## Reading
#
# - Steinberg (2017), "Brexit and the Macroeconomic Impact of Trade Policy Uncertainty": the model,
#   and section 4 for the paths.
