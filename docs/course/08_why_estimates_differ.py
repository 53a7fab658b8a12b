# %% [markdown]
# # Lesson 8. What Brexit cost, why the estimates differ, and what undoing it would gain
#
# Published estimates of what Brexit costs run from under 1% to 8%. A newspaper would say that
# economists cannot agree. We can do better: put the Brexit that happened to our models, find each
# assumption on which they differ, and put a number on it. Then we see how far they get towards what
# has been measured, and what is left over.
#
# **By the end you will be able to**
#
# - derive how capital and labour supply multiply one and the same shock;
# - split a gap between two results into causes that add up, by Shapley values;
# - say when agreement between models is evidence, and when it is not;
# - compare a model with evidence, like with like, and say what it leaves unexplained.
#
# You need lessons 2, 4 and 7.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 6 take about 10, 10, 10, 10, 15 and 10 minutes, which leaves
# > 25 for exercises 1 and 4; the last works well in pairs, read aloud. Set 2 and 3 as homework.
# > After section 1, ask whether three similar answers make the class more confident. Most will say
# > yes, and section 4 is the reply. The published figures in section 5 were read from abstracts and
# > summaries, so giving each student one study to read in full is a useful assignment.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown
from scipy.optimize import brentq

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.present import plots
from brexitlab.present.course.checks import Checker
from brexitlab.present.course.classroom import begin, find_sector, real_table
from brexitlab.present.sliders import interact, slider
from brexitlab.scenario import Barrier, State, Wedge
from brexitlab.tables.regions import region_name
from brexitlab.trade_dsge import TradeDSGE

begin()
table = real_table("wiod_small:2011")  # half a megabyte, fetched once; or bl.read_table("mine.csv")

# %% [markdown]
# ## 1. The Brexit that happened
#
# The scenario `what_happened` has the vote in 2016, a wait with the chances that firms gave lesson
# 5's survey, and the agreement (`tca`) from 2021. Nobody has a price list for the new paperwork, so
# the barriers are inferred from the falls in UK-EU trade that have been measured:
#
# | | UK exports | UK imports | Source |
# | --- | --: | --: | --- |
# | Goods | −16% | −20% | Kren and Lawless (2022) |
# | Services | −12% | −37% | UK Trade Policy Observatory (2021), for part of 2021, via the press |
#
# By lesson 2, a cost $\hat\kappa$ multiplies a flow by $\hat\kappa^{-\varepsilon}$, all else equal,
# where $\varepsilon$ is the trade elasticity. So a fall of 20% implies $\hat\kappa =
# 0.8^{-1/\varepsilon}$, which is a barrier of 5.7% if $\varepsilon = 4$. That each fall comes from
# a permanent cost, the same for every product and member, is our assumption.

# %%
world = table.around("GBR", "EU27").aggregate(sectors="goods_services")
happened = bl.load_scenario("what_happened")
plots.beliefs(happened)

# %% [markdown]
# All three models get this one question. The firm model has no trade, so it is given the sales
# wedges that stand for `gvc`'s result. The tree is large, and this cell takes some seconds.
#
# **Predict.** Use barrier times trade to guess the UK's loss. Will the models agree more closely on
# welfare or on GDP?

# %%
comparison = bl.compare(happened, table=world)
plots.comparison(comparison.sel(outcome=["tca", "no_deal"]), ["welfare_long_run", "gdp_long_run"])

# %%
agreed = comparison.sel(region="GBR", outcome="tca")
welfare, gdp = agreed["welfare_long_run"].to_series(), agreed["gdp_long_run"].to_series()
Markdown(f"""
Under the agreement, long-run welfare changes by {welfare["gvc"]:.2f}% in `gvc`,
{welfare["trade_dsge"]:.2f}% in `trade_dsge` and {welfare["firms"]:.2f}% in `firms`. Their figures
for GDP run from {gdp.max():.1f}% to {gdp.min():.1f}%. So there are two questions: why GDP differs
so much, and whether the closeness on welfare proves anything.
""")

# %% [markdown]
# ## 2. One shock, three multipliers
#
# To the economy as a whole, a trade barrier is like a fall in productivity: the same work buys
# less. Let $Y = \tau K^{e_k} L^{e_l}$, and lower $\tau$. What happens next depends on the
# **closure**, which is the list of things that a model holds fixed.
#
# - Hold capital and labour fixed, as `gvc` does. Then $\hat Y = \tau$.
# - Let capital adjust until its return is back to the rate of interest, as in `trade_dsge`. Then
#   $\hat K = \hat Y$, so $\hat Y = \tau \hat Y^{e_k}$.
# - Fix the wage and let hours adjust too, as in `firms`. Then $\hat L = \hat Y$ as well.
#
# $$\hat Y = \tau, \qquad \hat Y = \tau^{\frac{1}{1 - e_k}}, \qquad
#   \hat Y = \tau^{\frac{1}{1 - e_k - e_l}}.$$
#
# The firm model can be run with either of the last two closures, so we can check.

# %%
e_k, e_l = Firms().capital_elasticity, Firms().labour_elasticity
multiplier = {"clearing": 1 / (1 - e_k), "fixed_wage": 1 / (1 - e_k - e_l)}


def by_hand(wedge, labour_market):
    return 100 * ((1 + wedge / 100) ** multiplier[labour_market] - 1)


def shock(wedge):
    states = {"before": State(), "after": State(wedge=Wedge(common_pct=wedge))}
    return bl.Scenario(announced=2016, start="before", states=states)


for closure in multiplier:
    solved = Firms(labour_market=closure).solve(shock(-1))["gdp_long_run"].sel(region="GBR")
    np.testing.assert_allclose(by_hand(-1, closure), solved, atol=0.01)

Markdown(f"""
A wedge of −1% changes GDP by −1% with fixed inputs, by {by_hand(-1, "clearing"):.2f}% once capital
adjusts, and by {by_hand(-1, "fixed_wage"):.2f}% at a fixed wage. By lesson 7 the extra falls are
mostly not losses of welfare over the history, since the saving and the work are spared too.
""")

# %% [markdown]
# The truth about labour supply lies between the two closures. If hours respond to the wage with
# elasticity $\varphi$, and the wage is the marginal product, then
# $\hat L = \hat Y^{\varphi/(1+\varphi)}$. A clearing wage with fixed hours is $\varphi = 0$.
#
# **Predict.** How elastic must labour supply be to get halfway to the fixed-wage multiplier?


# %%
@interact(
    labour_supply=slider("Elasticity of labour supply, φ", 0.5, 0, 10, 0.25),
    scale=slider("Returns to scale, % (constant is 100)", 75, 50, 90, 5),
)
def closures(labour_supply, scale):
    returns_to_scale = scale / 100
    capital, labour = returns_to_scale * np.array([e_k, e_l]) / (e_k + e_l)

    def multiplier_at(phi):
        return 1 / (1 - capital - labour * phi / (1 + phi))

    elasticities = np.linspace(0, 10, 101)
    plt.plot(elasticities, multiplier_at(elasticities))
    plt.plot(labour_supply, multiplier_at(labour_supply), "ko")
    plt.axhline(1 / (1 - returns_to_scale), color="C3", linestyle="--", label="Fixed wage")
    plt.axhline(1, color="grey", linestyle=":", label="Fixed inputs")
    plt.gca().set(xlabel="Elasticity of labour supply", ylabel="Multiplier", ylim=(0, None))
    plt.title(f"A wedge of 1% moves GDP by {multiplier_at(labour_supply):.2f}%")
    plt.legend(loc="lower right", ncols=2)


# %% [markdown] tags=["reveal"]
# With returns to scale of 75% it takes an elasticity of 3: hours would have to rise by 3% for each
# 1% on the wage. A fixed wage is not a middle course but the far end of the range.

# %% [markdown]
# ## 3. Sharing out a gap
#
# Paper A has a wedge of −1% and a clearing wage. Paper B has −2% and a fixed wage. How much of the
# gap between them is due to the shock? Change the shock first and you get one answer. Change it
# last, when the multiplier is already large, and you get another. Neither order has a better claim.
#
# The **Shapley value** of a cause is its effect averaged over all orders. The parts then add up to
# the gap exactly.

# %%
a, b = by_hand(-1, "clearing"), by_hand(-2, "fixed_wage")
only_shock, only_closure = by_hand(-2, "clearing"), by_hand(-1, "fixed_wage")
orders = pd.DataFrame(
    {
        "shock first": {"shock": only_shock - a, "labour_market": b - only_shock},
        "shock last": {"shock": b - only_closure, "labour_market": only_closure - a},
    }
)
shapley = orders.mean(axis=1)

explained = bl.explain((Firms(labour_market="clearing"), shock(-1)), (Firms(), shock(-2)))
by_library = explained["contribution"].sel(outcome="after").to_series()[shapley.index]
np.testing.assert_allclose(shapley, by_library, atol=0.02)
orders.assign(Shapley=shapley, library=by_library).round(2)

# %% [markdown]
# Now the real papers, each with its own hard Brexit. Whatever the switches do not account for is
# called `model`. It holds all that we spent lessons 4 and 6 on: irreversibility, sunk costs,
# foreign borrowing.
#
# **Predict.** How large is it?

# %%
papers = bl.explain("papers", table=world)
plots.waterfall(papers, outcomes=["soft", "hard"])

# %%
causes = papers["contribution"].sel(outcome="hard").to_series()
Markdown(f"""
The gap under hard Brexit is {causes.sum():.1f} points. The labour market accounts for
{causes["labour_market"]:.1f} and the size of the shock for {causes["shock"]:.1f}. Everything else
comes to **{causes["model"]:+.1f}**. It is small partly by construction, as the next section shows.
But the two large causes are things that one could go and measure.
""")

# %% [markdown]
# ## 4. How many witnesses?
#
# Agreement is evidence only if the models could have disagreed. `firms` is *handed* `gvc`'s loss,
# as a wedge, and section 2 says what it must make of it: its household's loss is about the wedge
# times a fixed number, whatever the question.
#
# The two trade models are independent, in that neither sees the other's answer. But they do share a
# table and a shock. We split the gap between them, for the agreement known in advance.
#
# **Predict.** The gap is small. Does it follow that each of its causes is?

# %%
certain = happened.foreseen("tca")
two = bl.explain((GVC(world), certain), (TradeDSGE(world), certain), variable="welfare_long_run")
plots.waterfall(two)

# %%
factors = two["contribution"].sel(outcome="tca").to_series()
both = comparison["welfare_long_run"].sel(region="GBR", outcome=["tca", "no_deal"])
ratio = (both.sel(model="firms") / both.sel(model="gvc")).to_series()
Markdown(f"""
The gap is {factors.sum():+.2f} points. But causes worth {factors[factors < 0].sum():+.2f} pull one
way and causes worth {factors[factors > 0].sum():+.2f} the other. `gvc` lacks capital
({factors["capital"]:+.2f}). `trade_dsge` lacks sectors ({factors["sector_detail"]:+.2f}), and lets
the UK save abroad before the barriers come ({factors["borrowing"]:+.2f}). **They are close partly
by luck.**

As for `firms`, its loss is {ratio["tca"]:.2f} times `gvc`'s under the agreement and
{ratio["no_deal"]:.2f} times with no deal. It shows what firms make of a loss. **It is no third
witness** to the size of that loss.
""")

# %% [markdown]
# ## 5. How far do the models get?
#
# Nobody observes the UK that stayed in, so "what happened" is an estimate too (lesson 0). A
# *synthetic control* compares the UK with a weighted average of countries that tracked it before
# 2016. A study of *firms* compares those that were more and less exposed to the EU. Other published
# figures are forecasts, from other models.
#
# We climb towards them one channel at a time: goods, services, and then section 2's two
# multipliers. Each step is drawn at a trade elasticity of 4, with its range from 2 to 8.
#
# **Predict.** Does the last step reach them?

# %%
ladder = bl.explain("what_happened", table=world)
plots.ladder(ladder)

# %%
steps = ladder["level"].to_series()
latest = ladder.sel(estimate="GDP, 2025: Bloom et al. (2025)")
Markdown(f"""
Goods alone cost {-steps["goods"]:.1f}%. Services take that to {-steps["services"]:.1f}%, capital to
{-steps["capital"]:.1f}%, and a wage that never adjusts to {-steps["hours"]:.1f}%. Bloom and
co-authors put the loss of GDP by 2025 at {-latest["published_high"]:.0f}% to
{-latest["published_low"]:.0f}%. So even the last step leaves
**{-latest["not_explained_high"]:.1f} to {-latest["not_explained_low"]:.1f} points unexplained**,
and it has the whole long run in which to work. At an elasticity of 2 that step gives
{-ladder["low"].sel(step="hours"):.1f}%, but that takes two generous assumptions at once.
""")

# %% [markdown]
# The years of waiting are a second test. Here is investment along the history to the agreement, and
# then each published figure beside the same quantity, for the same year, in the models.

# %%
plots.paths(comparison, "investment", outcomes=["tca"], until=2030)

# %%
evidence = bl.beside_published(comparison)
plots.published(evidence)

# %%
in_2019 = evidence.sel(estimate="Investment, 2019: Bloom et al. (2019)")
modelled = in_2019["modelled"].to_series()
Markdown(f"""
A survey of firms puts the effect on investment in 2019 at {in_2019["low"]:.0f}%. `firms` gives
{modelled["firms"]:+.1f}%, and `trade_dsge` {modelled["trade_dsge"]:+z.1f}%. So the trade model has
no slump during the wait at all: as in lesson 7, people who expect leaner years save for them. The
firm model has the right sign and {modelled["firms"] / in_2019["low"]:.0%} of the size. That is a
failure, and lesson 5 suggests a cause: real firms feared much more than these barriers.
""")

# %% [markdown]
# There are three ways to read such gaps, and they are not exclusive.
#
# 1. **The shock is too small.** It has nothing on migration or regulation.
# 2. **The models lack a mechanism.** In none of them does trade affect innovation or the spread of
#    ideas, and in none does weak demand cause unemployment.
# 3. **The evidence holds more than Brexit.** A pandemic and an energy crisis fell in the same
#    years, and did not hit all countries alike.
#
# We could turn a parameter until the gap closed. We would then have learnt nothing.
#
# ## 6. What would undoing it gain?
#
# `what_next` starts from the agreement, and removes its barriers on goods, or on goods and
# services. No actual proposal goes so far. We ask the two trade models, and have them solve Ireland
# and Germany apart if the table shows them.
#
# **Predict.** Which country gains most?

# %%
apart = [code for code in ("IRL", "DEU") if code in table.regions]
blocs = table.aggregate(regions=["GBR", *apart, "EU27"], sectors="goods_services")
reset = bl.load_scenario("what_next")
undone = bl.compare(reset, ["gvc", "trade_dsge"], table=blocs, regions=apart)
plots.winners_and_losers(undone)

# %%
gains = undone["welfare_long_run"].sel(outcome="goods_and_services").to_pandas()
frontier = bl.beside_published(undone).isel(estimate=-1)
abroad = " ".join(
    f"{region_name(code)} gains {gains[code].min():.2f}% to {gains[code].max():.2f}%."
    for code in apart
)

names = dict(zip(table.sectors, table.sector_names, strict=True))
cars = find_sector(table, "transport equipment", "motor vehicles", otherwise="goods")
finance = find_sector(table, "financ", otherwise="services")
output = (
    GVC(table, trade_elasticity=4).solve(reset)["output_long_run"].sel(region="GBR").to_pandas()
)

Markdown(f"""
With all the barriers gone, UK welfare rises by {gains["GBR"].min():.2f}% to
{gains["GBR"].max():.2f}%. {abroad or "This table shows neither Ireland nor Germany."}

A deal on goods alone changes the
output of UK {names[cars].lower()} by {output.loc["goods", cars]:+.1f}%, and that of
{names[finance].lower()} by {output.loc["goods", finance]:+.1f}%.

Frontier Economics, for the campaign group Best for Britain, put the gain in GDP from aligning on
goods and services at {frontier["low"]:.1f}% to {frontier["high"]:.1f}%. Our models give
{frontier["modelled"].min():.1f}% to {frontier["modelled"].max():.1f}% for a larger step. They can
give back only what they took away. If they miss part of the cost, they may miss part of the gain.
""")

# %% [markdown]
# ## What to take away
#
# - Before comparing two numbers, match the shock, the measure, the horizon and the closure.
# - Size of shock times multiplier explains most disagreements. Look there first.
# - Count independent witnesses, not models, and ask whether their agreement is luck.
# - Trade costs explain a loss of about 1%. Larger figures need a lower elasticity, a rigid wage or
#   a channel that these models lack.
#
# ## Exercises

# %% tags=["checker"]
check = Checker(8, globals())

# %% [markdown]
# ### Exercise 1. What would you have to believe?
#
# The Office for Budget Responsibility assumes that Brexit lowers productivity by 4% in the long
# run. Sweep `GVC(world, variant="capital")` over trade elasticities of 1, 2, 4 and 8, on the
# scenario `certain`, and look at the UK's `gdp_long_run`. What elasticity would the OBR's figure
# need? Lesson 2 found that the elasticity hardly matters. Why does it matter so much here?

# %% [markdown] tags=["hint"]
# `bl.sweep(model, certain, {"trade_elasticity": [1, 2, 4, 8]})` does the solving. For the last
# question, look at how section 1 finds the barrier.

# %% tags=["solution"]
over = {"trade_elasticity": [1, 2, 4, 8]}
swept = bl.sweep(GVC(world, variant="capital"), certain, over, workers=1)
income = swept["gdp_long_run"].sel(region="GBR", outcome="tca").to_series()

ax = income.plot(marker="o", xlabel="Trade elasticity", ylabel="Real income, percent")
ax.axhline(-4, color="grey", linestyle="--")
ax.set_title("The agreement's cost with capital, and the OBR's 4%")
plt.show()

Markdown(f"""
Real income changes by {income[8]:.2f}% at an elasticity of 8 and by {income[2]:.2f}% at 2. The loss
is nearly proportional to 1/ε, so 4% needs an elasticity of about {-2 * income[2] / 4:.1f}.

In lesson 2 the *barrier* was given. Here the *fall in trade* is given. If buyers switch
reluctantly, it must have taken a high barrier to make them switch this much, and the loss is
barrier times trade.
""")

# %% tags=["check"]
check(
    1,
    at_2=income[2],  # UK gdp_long_run, percent
    at_8=income[8],  # the same
)

# %% tags=["slips"]
check.slip(
    "That has no capital. Pass the variant.",
    at_2=ladder["by_elasticity"].sel(step="services", trade_elasticity=2),
)

# %% [markdown]
# ### Exercise 2. Europe or America?
#
# From the agreement, compare two offers: `reset.states["goods"]`, and a deal that cuts the cost of
# all trade with the United States by 2% both ways. (If the table does not show the USA, make the
# deal with `ROW`.) Use `gvc` on the table added up to those regions, and to goods and services.
# Which is worth more to the UK? How deep would the deal have to be to match the other?

# %% [markdown] tags=["hint"]
# The deal must keep the agreement's barriers: `State(extends="tca", barriers=[...])`. Add it to
# `reset.states` with `reset.replace`. `table.aggregate(regions=["GBR", "EU27", "USA"],
# sectors="goods_services")` is the table.

# %% tags=["solution"]
friend = "USA" if "USA" in table.regions else "ROW"
three = table.aggregate(regions=["GBR", "EU27", *{friend} - {"ROW"}], sectors="goods_services")


def offers(cut):
    deal = Barrier(importer="home", exporter=friend, both_ways=True, ntb_pct=-cut)
    question = reset.replace(states={**reset.states, "deal": State(extends="tca", barriers=[deal])})
    return GVC(three).solve(question)["welfare_long_run"].sel(region="GBR").to_series()


worth = offers(2)
matching = brentq(lambda cut: offers(cut)["deal"] - worth["goods"], 0, 60, xtol=0.01)

Markdown(f"""
Removing the EU's barriers on goods is worth {worth["goods"]:.2f}%, and the deal ({friend})
{worth["deal"]:.2f}%. As in lesson 3, a deal is worth its depth times the trade that it covers. The
two match at a cut of {matching:.1f}%. Neither offer is free: the model knows nothing of the rules
that the UK would have to accept in return.
""")

# %% tags=["check"]
check(
    2,
    goods=worth["goods"],  # UK welfare, percent
    deal=worth["deal"],  # the same
)

# %% tags=["slips"]
check.slip("That removes the barriers on services too.", goods=worth["goods_and_services"])

# %% [markdown]
# ### Exercise 3. Which assumption should we research?
#
# Go back to Steinberg's forecast, `steinberg2017`, in which the barriers are given. You have a
# grant to pin down one of three things in `gvc`: the Armington elasticity (somewhere from 3 to 8),
# risk aversion (1 to 5), or the size of the barriers (`shock_scale`, from half to twice his). Pass
# `bl.sweep` a `bl.Uniform(low, high)` for each, with `draws=30`, and draw `plots.sweep_ranking` for
# `welfare_realised`. Where should the money go? Does exercise 1 give the same advice? What does the
# ranking depend on, besides the model?

# %% [markdown] tags=["hint"]
# The third argument of `bl.sweep` is a dictionary, such as `{"risk_aversion": bl.Uniform(1, 5),
# ...}`. Which of the three enters the loss at first order?

# %% tags=["solution"]
ranges = {
    "armington_elasticity": bl.Uniform(3, 8),
    "risk_aversion": bl.Uniform(1, 5),
    "shock_scale": bl.Uniform(0.5, 2),
}
swept = bl.sweep(GVC(world), "steinberg2017", ranges, draws=30, workers=1)
plots.sweep_ranking(swept, "welfare_realised")

# %% tags=["solution"]
importance = swept["welfare_realised_importance"].sel(region="GBR", outcome="hard").to_series()
Markdown(f"""
Spend it on `{importance.idxmax()}`, which accounts for {importance.max():.0%} of the variance. The
loss is barrier times trade to a first order (lesson 2), and the other two enter only at the second.
Exercise 1 agrees at heart: there the elasticity mattered because it set the size of the barriers.
The ranking also depends on the ranges, which we chose, and it is silent about whatever the model
holds fixed. No sweep of `gvc` could have found the labour market.
""")

# %% [markdown]
# ### Exercise 4. Brief the minister
#
# A minister has read that Brexit costs "anything from under 1% to 8%", and concludes that
# economists know nothing. Reply in at most 150 words, with no equations and at most four figures,
# all from this notebook. Say what is agreed, what the disagreement is about, and what is not known.

# %% [markdown] tags=["hint"]
# Give one figure for what trade costs explain and one for what the studies find. Is each about
# welfare or about output?

# %% tags=["solution"]
Markdown(f"""
> The figures answer different questions. Two independent trade models find that the new border
> makes people about {-welfare[["gvc", "trade_dsge"]].mean():.0f}% worse off, every year, and that
> removing it would give that back. They share their data, and could both be out by a factor of two.
> If wages never adjusted, so that jobs went instead, output would fall by about
> {-steps["hours"]:.0f}%.
>
> Studies of what has happened find losses of output of {-latest["published_high"]:.0f}% to
> {-latest["published_low"]:.0f}%. Our models cannot explain that. Either Brexit has also worked
> through investment, migration and productivity, or those studies pick up other shocks; probably
> some of each. None of these estimates finds a gain. Treat the trade models' figure as the part
> that we understand best, and not as the total.

Give credit for separating welfare from GDP, for saying what is unexplained, and for treating the
evidence as an estimate. Give none for counting three models as three witnesses, or for averaging
the published figures.
""")

# %% [markdown]
# ## Reading
#
# - The introductions of Steinberg (2017) and of Faccini and Palombo (2020), side by side.
# - The studies of section 5. `evidence["source"]` has the address of each, and `happened.notes` the
#   assumptions behind the scenario.
