# %% [markdown]
# # Lesson 8. Why the estimates differ, and what happened after 2021
#
# Two careful papers put the long-run cost of a hard Brexit several times apart. A newspaper would
# say that economists cannot agree. We can do better: find each assumption on which they differ,
# change one at a time, and put a number on it. Then we set the models beside what has been measured
# since, and ask what they missed.
#
# **By the end you will be able to**
#
# - derive how capital and labour supply multiply one and the same shock;
# - split a gap between two results into causes that add up, by Shapley values;
# - ask what shock a model would need to deliver a given figure;
# - compare a model with evidence, like with like, and say what the comparison cannot show.
#
# You need lessons 2, 4 and 7.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 5 take about 10, 15, 15, 10 and 15 minutes, which leaves 25
# > for exercises 1 and 4; the last works well in pairs, read aloud. Set 2 and 3 as homework. Begin
# > by listing the class's guesses at why the papers differ. Most will name the mechanisms, which
# > turn out to matter least. The published figures in section 5 were read from abstracts and
# > summaries, so giving each student one study to read in full is a useful assignment.

# %%
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown
from ipywidgets import FloatSlider

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.present import plots
from brexitlab.present.sliders import interact
from brexitlab.scenario import Barrier, State, Wedge
from brexitlab.trade_dsge import TradeDSGE

slider = partial(FloatSlider, continuous_update=False, style={"description_width": "initial"})
plt.rc("figure", figsize=(7, 3.6), autolayout=True)

table = bl.read_table()  # or one that you downloaded: bl.read_table("my_table.csv")

# %% [markdown]
# ## 1. First, ask the same question
#
# The papers differ in their shock, their calendar and their measure, as well as in their model. So
# we begin by giving all three models Steinberg's barriers and reading off the same variables. The
# firm model has no trade, so it gets the sales wedges that stand for those barriers in `gvc`.

# %%
world = table.around("GBR", "EU27").aggregate(sectors="goods_services")
brexit = bl.load_scenario("steinberg2017")
comparison = bl.compare(brexit, table=world)
plots.comparison(comparison, ["welfare_realised", "gdp_long_run"])

# %%
hard = comparison.sel(region="GBR", outcome="hard")
welfare, gdp = hard["welfare_realised"].to_series(), hard["gdp_long_run"].to_series()
survey = Firms().solve(bl.load_scenario("faccini2020"))["gdp_long_run"]
from_survey = survey.sel(region="GBR", outcome="hard").item()

Markdown(f"""
On their own terms, Steinberg's model has hard Brexit changing GDP by {gdp["trade_dsge"]:.1f}% and
Faccini and Palombo's by {from_survey:.1f}%. Given the same barriers, the three models put welfare
over the whole history between {welfare.min():.2f}% and {welfare.max():.2f}%. Their figures for GDP
still run from {gdp.min():.1f}% to {gdp.max():.1f}%. So there are two things to explain: the shock,
and why GDP responds to it so differently.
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
    labour_supply=slider(value=0.5, min=0, max=10, step=0.25),
    returns_to_scale=slider(value=0.75, min=0.5, max=0.9, step=0.05),
)
def closures(labour_supply, returns_to_scale):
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


# %% [markdown]
# ## 3. Sharing out the gap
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
# Now the real papers. Whatever the switches do not account for is called `model`. It holds all that
# we spent lessons 4 and 6 on: irreversibility, sunk costs, foreign borrowing.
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
about the two models comes to **{causes["model"]:+.1f}**. The disagreement is about two things that
one could go and measure, and hardly at all about the machinery.
""")

# %% [markdown]
# ## 4. What would you have to believe?
#
# Turn the question round. Take a figure from the public debate, and ask how high the barriers would
# have to be for a trade model to deliver it. We use the Office for Budget Responsibility's
# assumption for long-run productivity, and scale up soft Brexit, which is a free trade agreement.

# %%
tca = bl.load_scenario("tca")
outturn = bl.compare(tca, table=world)
evidence = bl.beside_published(outturn)
obr = evidence["low"].sel(estimate="Productivity, long run: OBR (2021)").item()

dynamic, agreement = TradeDSGE(world), brexit.foreseen("soft")
try:
    implied = bl.implied_barriers(dynamic, agreement, {"soft": obr}, "gdp_long_run").squeeze()
except bl.InputError as error:  # in some tables, even an end to all trade with the EU costs less
    verdict = f"On this table `trade_dsge` cannot give that. {error}"
else:
    trade = dynamic.solve(agreement.scaled(implied["scale"].item()))["bilateral_trade_long_run"]
    verdict = f"""For `trade_dsge` to give that, the barriers must be {implied["scale"]:.0f} times
Steinberg's: {implied["ntb_on_imports"]:.0f}% on imports from the EU and
{implied["ntb_on_exports"]:.0f}% on exports. The value of UK exports to the EU would then change by
{trade.sel(outcome="soft", exporter="GBR", importer="EU27"):.0f}%, which is a prediction that can be
tested."""

Markdown(f"""
The OBR assumes {obr:.0f}%. {verdict}

While trade goes on, a loss of that size must come through something that this model lacks.
""")

# %% [markdown]
# ## 5. What happened
#
# The UK left the single market on 1 January 2021, under the Trade and Cooperation Agreement: no
# tariffs, but customs checks, rules of origin and separate regulation. The scenario `tca` has the
# barriers on goods at which `gvc` reproduces one estimate of the fall in UK-EU goods trade that
# followed. Read its notes before its results.

# %%
Markdown("\n".join(f"- {note}" for note in tca.notes))

# %%
plots.paths(outturn, "gdp", until=2035)

# %% [markdown]
# Nobody observes the UK that stayed in, so "what happened" is an estimate too. A *synthetic
# control* compares the UK with a weighted average of countries that tracked it before 2016. A study
# of *firms* compares those that were more and less exposed to the EU. Each published figure below
# stands beside the same quantity, for the same year, in our models.

# %%
plots.published(evidence)

# %%
latest = evidence.sel(estimate="GDP, 2025: Bloom et al. (2025)")
modelled = latest["modelled"].to_series()
Markdown(f"""
For 2025, Bloom and co-authors put the effect on GDP between {latest["low"]:.0f}% and
{latest["high"]:.0f}%. Our models, given only the barriers to goods, say {modelled.min():.1f}% to
{modelled.max():.1f}%.
""")

# %% [markdown]
# There are three ways to read such a gap, and they are not exclusive.
#
# 1. **The shock is too small.** `tca` has nothing on services, migration or regulation, and nobody
#    in it ever fears a hard Brexit.
# 2. **The models lack a mechanism.** In none of them does trade affect innovation or the spread of
#    ideas, and in none does weak demand cause unemployment.
# 3. **The evidence holds more than Brexit.** A pandemic and an energy crisis fell in the same
#    years, and did not hit all countries alike.
#
# ## What to take away
#
# - Before comparing two numbers, match the shock, the measure, the horizon and the closure.
# - Size of shock times multiplier explains most disagreements. Look there first.
# - A model that falls short of the evidence has told you something: that its channel is not the
#   whole story.
#
# ## Exercises
#
# ### Exercise 1. Add services
#
# Add an NTB on services in both directions to `tca.states["tca"].barriers`, at 0%, 5%, 10% and 20%.
# Plot long-run GDP in `gvc` and `trade_dsge` (`bl.compare` takes a list of model names). Can the
# first of the three readings close the gap to the OBR's figure alone?

# %% tags=["solution"]
with_services = {}
for size in (0, 5, 10, 20):
    extra = Barrier(
        importer="home", exporter="partner", both_ways=True, sector="services", ntb_pct=size
    )
    state = State(barriers=[*tca.states["tca"].barriers, extra])
    wider = tca.replace(states={**tca.states, "tca": state})
    solved = bl.compare(wider, ["gvc", "trade_dsge"], table=world)
    with_services[size] = solved["gdp_long_run"].sel(region="GBR", outcome="tca").to_series()
with_services = pd.DataFrame(with_services).T

ax = with_services.plot(marker="o", xlabel="NTB on services, percent", ylabel="GDP, percent")
ax.axhline(obr, color="grey", linestyle="--", label="OBR")
ax.legend()
plt.show()

most = with_services.min(axis=None)
Markdown(f"""
A barrier of 20% on services takes the larger of the two effects from
{with_services.loc[0].min():.1f}% to {most:.1f}%, which is {most / obr:.0%} of the OBR's figure. The
returns diminish, since trade that has stopped cannot be taxed again. Services matter, but the rest
of the distance has to come from outside these models: from migration, say, or from innovation.
""")

# %% [markdown]
# ### Exercise 2. The two trade models
#
# Even `gvc` and `trade_dsge` differ. Run `bl.explain("trade_models", table=world)`, print it with
# `bl.show`, and name the largest factor under hard Brexit. Use section 2 to explain the sign of
# `capital`, and lesson 7 to explain that of `transition`. Why is `exporter_dynamics` so small?

# %% tags=["solution"]
two = bl.explain("trade_models", table=world)
plots.waterfall(two, outcomes=["hard"])

# %% tags=["solution"]
factors = two["contribution"].sel(outcome="hard").to_series()
Markdown(f"""
The largest factor is `{factors.abs().idxmax()}`. Capital contributes {factors["capital"]:+.2f}
points: it is built from goods that are now dearer, so there is less of it in the long run, which is
section 2's multiplier. The transition contributes {factors["transition"]:+.2f}: the barriers come
only in 2019, and running capital down pays for some consumption on the way. Exporter dynamics
contribute {factors["exporter_dynamics"]:+.3f}, because the trade elasticity is held fixed as they
are switched on, and by lesson 2 that elasticity is nearly all that they could change.
""")

# %% [markdown]
# ### Exercise 3. Which assumption should we research?
#
# You have a grant to pin down one of three things in `gvc`: the elasticity (somewhere from 3 to 8),
# risk aversion (1 to 5), or the size of the barriers (`shock_scale`, from half to twice
# Steinberg's). Pass `bl.sweep` a `bl.Uniform(low, high)` for each, with `draws=30`, and draw
# `plots.sweep_ranking` for `welfare_realised`. Where should the money go? What does the ranking
# depend on, besides the model?

# %% tags=["solution"]
ranges = {
    "armington_elasticity": bl.Uniform(3, 8),
    "risk_aversion": bl.Uniform(1, 5),
    "shock_scale": bl.Uniform(0.5, 2),
}
swept = bl.sweep(GVC(world), brexit, ranges, draws=30, workers=1)
plots.sweep_ranking(swept, "welfare_realised")

# %% tags=["solution"]
importance = swept["welfare_realised_importance"].sel(region="GBR", outcome="hard").to_series()
Markdown(f"""
Spend it on `{importance.idxmax()}`, which accounts for {importance.max():.0%} of the variance. The
loss is barrier times trade to a first order (lesson 2), and the other two enter only at the second.
The ranking also depends on the ranges, which we chose, and it is silent about whatever the model
holds fixed. No sweep of `gvc` could have found the labour market.
""")

# %% [markdown]
# ### Exercise 4. Brief the minister
#
# A minister has read that Brexit costs "anything from under 1% to 8%", and concludes that
# economists know nothing. Reply in at most 150 words, with no equations and at most four figures,
# all from this notebook. Say what is agreed, what the disagreement is about, and what is not known.

# %% tags=["solution"]
Markdown(f"""
> The figures answer different questions. Given the same trade barriers, three very different models
> agree that leaving without a deal would make people about {-welfare.mean():.1f}% worse off, every
> year. None finds a gain. The figure of {-from_survey:.0f}% is for output, not living standards. It
> starts from firms' own, gloomier, expectations, and assumes that wages never adjust, so that jobs
> go instead. Those two choices explain almost all of the difference.
>
> Studies of what has happened since find losses of output as high as {-latest["low"]:.0f}%, well
> above what barriers to goods can explain. Either Brexit has also worked through services,
> investment and productivity, or those studies pick up other shocks; probably some of each. The
> direction is not in doubt. Treat the trade models' figure as the part that we understand best,
> and not as the total.

Give credit for separating welfare from GDP, for naming both the shock and the labour market, and
for treating the evidence as an estimate. Give none for averaging the published figures.
""")

# %% [markdown]
# ## Reading
#
# - The introductions of Steinberg (2017) and of Faccini and Palombo (2020), side by side.
# - The studies of section 5. `evidence["source"]` has the address of each.
