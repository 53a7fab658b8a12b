# %% [markdown]
# # Lesson 7. What uncertainty costs, and how welfare is measured
#
# "The uncertainty is worse than Brexit itself." It was said often between 2016 and 2020. One of our
# papers finds that the wait cost billions in lost output, and another that uncertainty cost each
# person a few dozen pounds, once. Both can be right, because they measure different things.
# Today we define our terms.
#
# **By the end you will be able to**
#
# - turn any uncertain path of consumption into one number, its consumption equivalent;
# - separate expected bad news, a risk premium and the value of knowing early;
# - explain why the last two are of second order, and when they would not be small;
# - say when a fall in GDP overstates the loss of welfare.
#
# You need expected utility, a Taylor expansion, and lessons 4 and 6.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 6 take about 10, 15, 10, 10, 10 and 10 minutes, which leaves
# > 25 for exercises 1 and 2. Set 3 and 4 as homework. Before anything else, have each student write
# > down what they would pay, once, to have been told in 2015 how Brexit would end. Compare with
# > section 4. The class will not believe the model's figure; exercise 2 gives their disbelief a
# > proper form, and makes a good closing discussion.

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
from brexitlab.present.course.classroom import begin, real_table
from brexitlab.present.sliders import interact, slider
from brexitlab.tables.regions import region_name
from brexitlab.trade_dsge import TradeDSGE

begin()
table = real_table("wiod_small:2011")  # half a megabyte, fetched once; or bl.read_table("mine.csv")

# %% [markdown]
# ## 1. One gamble
#
# Utility has no units that a minister would recognise. So we ask: what *sure* consumption would be
# just as good? With utility $C^{1-\gamma}/(1-\gamma)$, where $\gamma$ is relative risk aversion,
#
# $$\bar C = \Big(\sum_s p_s\,C_s^{\,1-\gamma}\Big)^{\frac{1}{1-\gamma}}.$$
#
# Write $C_s = \mu(1 + \varepsilon_s)$, where $\mu$ is the mean, and expand utility to second order.
# The first-order term averages to zero, which leaves
#
# $$\bar C \approx \mu\,\big(1 - \tfrac12\,\gamma\,\mathrm{Var}\,\varepsilon\big).$$
#
# There are two losses here. The fall in $\mu$ is **expected bad news**. The second term is the
# **risk premium**, and it goes with the *square* of the spread.
#
# **Predict.** Your consumption will fall by 0.5% or by 1.5%, on the toss of a coin. With
# $\gamma = 2$, what would you pay to have a fall of 1% for certain?


# %%
def equivalent(consumption, weights, gamma=2.0):
    """The sure consumption that is as good as these amounts, with weights that add up to one."""
    if gamma == 1:
        return np.exp(np.sum(weights * np.log(consumption)))
    return np.sum(weights * consumption ** (1 - gamma)) ** (1 / (1 - gamma))


def risk_premium(consumption, chances, gamma=2.0):
    """In percent of mean consumption."""
    return 100 * (1 - equivalent(consumption, chances, gamma) / np.sum(chances * consumption))


coin, gamble = np.array([0.5, 0.5]), np.array([0.995, 0.985])
Markdown(f"""
The premium is {risk_premium(gamble, coin):.5f}% of consumption, and the approximation gives
{100 * np.var(gamble / gamble.mean()):.5f}%. The expected bad news is
{1 / risk_premium(gamble, coin):.0f} times as large. A small number squared is a very small number.
""")


# %% [markdown]
# Now widen the gamble, and compare the premium with the expected loss of 1%.


# %%
@interact(
    spread=slider("Spread of the gamble, % of consumption", 0.5, 0.5, 20, 0.5),
    gamma=slider("Relative risk aversion, γ", 2, 0, 10, 0.5),
)
def price_of_risk(spread, gamma):
    def premium(width):
        return risk_premium(0.99 + np.array([width, -width]) / 100, coin, gamma)

    widths = np.linspace(0, 20, 81)
    plt.plot(widths, [premium(width) for width in widths], label="Risk premium")
    plt.plot(widths, gamma * (widths / 0.99) ** 2 / 200, ":", label="½ γ × variance")
    plt.axhline(1, color="grey", label="Expected loss")
    plt.plot(spread, premium(spread), "ko")
    plt.title(f"A loss of 1%, give or take {spread:g}: the premium is {premium(spread):z.4f}%")
    plt.gca().set(xlabel="Spread, percentage points", ylabel="Percent of consumption")
    plt.legend()


# %% [markdown]
# ## 2. Years are like states
#
# Lifetime utility, $\sum_t \beta^t C_t^{1-\gamma}/(1-\gamma)$, is a weighted sum too. So the same
# function values a path, if year $t$ has the weight $(1-\beta)\beta^t$. And it values a whole tree,
# if each node has its year's weight times its probability. The answer is the **consumption
# equivalent**: the permanent, certain change in consumption that is as good as the real thing.
#
# That gives three measures of one Brexit, and published figures mix them freely:
#
# | measure | what is valued |
# | --- | --- |
# | `welfare_long_run` | the new steady state alone |
# | `welfare_realised` | the one history that happened, transition included |
# | `welfare_expected` | all histories, by their probabilities at some date |
#
# We compute them for lesson 2's static model, in which consumption just steps down in 2019.

# %%
world = table.around("GBR", "EU27").aggregate(sectors="goods_services")
brexit = bl.load_scenario("steinberg2017")
static = GVC(world)
uk = static.solve(brexit).sel(region="GBR")

beta, gamma = static.discount_factor, static.risk_aversion
paths = 1 + uk["consumption"].to_numpy() / 100  # outcome by year
chances = uk["probability"].to_numpy()
by_year = (1 - beta) * beta ** np.arange(paths.shape[1])
by_year[-1] /= 1 - beta  # the last year stands for all that follow it

realised = [100 * (equivalent(path, by_year, gamma) - 1) for path in paths]
expected = equivalent(paths, np.outer(chances, by_year), gamma)
without_risk = equivalent(chances @ paths, by_year, gamma)  # the mean path, for certain

in_2015 = uk.sel(as_of="member")
np.testing.assert_allclose(realised, uk["welfare_realised"], atol=1e-9)
np.testing.assert_allclose(100 * (expected - 1), in_2015["welfare_expected"])
np.testing.assert_allclose(100 * (expected / without_risk - 1), in_2015["uncertainty_expected"])

hard = uk.sel(outcome="hard")
Markdown(f"""
Hard Brexit changes welfare by {hard["welfare_long_run"]:.2f}% in the long run, and by
{hard["welfare_realised"]:.2f}% over the history, whose first years are untouched. Seen from 2015,
when leaving was unlikely, the prospect was worth {in_2015["welfare_expected"]:.2f}%. The day after
the vote it was worth {uk["welfare_expected"].sel(as_of="leave"):.2f}%.

Of the figure for 2015, the risk premium is {in_2015["uncertainty_expected"]:.4f} points.
""")

# %% [markdown]
# ## 3. The value of knowing
#
# In that model nobody plans ahead, so being told the outcome early would change nothing. But the
# firms of lessons 4 and 6 commit themselves before they know. Uncertainty then has a third cost,
# which even a risk-neutral firm bears: **plans that turn out to be wrong**.
#
# Let a firm choose $k$, when the best choice $k^*$ depends on the news. Near its peak, any smooth
# objective is a parabola, $V^* - \tfrac{c}{2}(k - k^*)^2$. Not knowing, the firm picks the mean of
# $k^*$, and expects to lose
#
# $$\tfrac{c}{2}\,\mathrm{Var}\,k^*.$$
#
# A square again. The mistake in $k$ is of first order and shows up in the statistics. The loss from
# it is of second order, because a hill is flat at the top. Take lesson 4's profit, $k^\eta$, less
# the rent of capital, with units chosen so that $k^* = 1$.

# %%
firms = Firms()
eta = firms.capital_elasticity / (1 - firms.labour_elasticity)
k = np.linspace(0.5, 1.5, 101)


def net_profit(k):
    return (k**eta - eta * k) / (1 - eta)


plt.plot(100 * (k - 1), 100 * (net_profit(k) - 1))
plt.plot(-10, 100 * (net_profit(0.9) - 1), "ko")
plt.gca().set(xlabel="Mistake in capital, percent", ylabel="Net profit, percent change")
plt.title("The top of a hill is flat")
plt.show()

Markdown(f"""
A firm with 10% too little capital produces {100 * (1 - 0.9**eta):.1f}% less, but its profit after
the cost of capital is only {100 * (1 - net_profit(0.9)):.2f}% lower. The parabola, with c = η, says
{100 * eta / 2 * 0.1**2:.2f}%. And that lasts only until the mistake is put right.
""")

# %% [markdown]
# ## 4. All three, in Steinberg's model
#
# `trade_dsge` has risk-averse households and forward-looking exporters. To isolate uncertainty the
# library solves each history a second time, foreseen from the start, and reports two comparisons:
#
# - `uncertainty_realised`: the history as lived, against the same history foreseen;
# - `uncertainty_expected`: the whole tree, against the mean of the foreseen paths for certain. This
#   holds both the risk premium and the value of knowing.

# %%
dynamic = TradeDSGE(world)
result = dynamic.solve(brexit)
plots.paths(result, "consumption", until=2035)

# %%
lived = result.sel(region="GBR")
ahead = lived.sel(as_of="member")
foreseen = 1 + lived["consumption_foresight"].to_numpy() / 100
weights = (1 - beta) * beta ** np.arange(foreseen.shape[1])
weights[-1] /= 1 - beta

as_it_was = ahead["welfare_expected"].item()
told_early = 100 * (equivalent(foreseen, np.outer(chances, weights), gamma) - 1)
insured = 100 * (equivalent(chances @ foreseen, weights, gamma) - 1)
np.testing.assert_allclose(as_it_was - insured, ahead["uncertainty_expected"], rtol=0.02)

parts = pd.Series(
    {
        "Not knowing early": as_it_was - told_early,
        "Risk premium": told_early - insured,
        "Expected bad news": insured,
    }
)
ax = parts.plot.barh(figsize=(7, 2.4), title="The prospect of Brexit, seen from 2015")
ax.bar_label(ax.containers[0], fmt="%.5f", padding=3)
ax.set(xlabel="Consumption equivalent, percent", xlim=(1.2 * parts.min(), -0.1 * parts.min()))
plt.show()

Markdown(f"""
As a single payment, the prospect of Brexit cost each person
£{-ahead["welfare_expected_pounds_per_person"]:,.0f} in 2015. Uncertainty accounts for
**£{-ahead["uncertainty_expected_pounds_per_person"]:,.0f}** of that, or
{ahead["uncertainty_expected"] / as_it_was:.1%}. Here, then, it is Brexit that is costly, and not
the doubt about it.
""")

# %% [markdown]
# ## 5. Capital, in the whole world table
#
# That model has three regions. To ask what the wait did to any one country, give lesson 2's model
# capital: `GVC(variant="capital")`. Every region of the table then saves and invests, on the same
# tree of histories. Capital can be sold again, so there is no regret of lesson 4's kind. With all
# of WIOD's regions and sectors, this cell takes some seconds.
#
# **Predict.** Between the vote and the decision, does investment rise or fall? And does capital
# make the loss of welfare larger or smaller?

# %%
shown = [code for code in ("GBR", "IRL", "DEU", "USA", "EU27", "ROW") if code in table.regions][:4]
fixed = GVC(table, trade_elasticity=4)
without, growing = (
    model.solve(brexit).sel(outcome="hard", region=shown)
    for model in (fixed, fixed.replace(variant="capital"))
)

_, axes = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True)
for ax, name in zip(axes, ["investment", "consumption"], strict=True):
    lines = growing[name].sel(year=slice(2015, 2045)).to_pandas().T.rename(columns=region_name)
    lines.plot(ax=ax, title=f"{name.capitalize()}, hard Brexit", xlabel="", legend=False)
axes[0].set_ylabel("Percent change")
axes[1].legend()
plt.show()

costs = pd.DataFrame(
    {
        "long run, no capital": without["welfare_long_run"].to_series(),
        "long run, capital": growing["welfare_long_run"].to_series(),
        "history, no capital": without["welfare_realised"].to_series(),
        "history, capital": growing["welfare_realised"].to_series(),
        "of which, not knowing": growing["uncertainty_realised"].to_series(),
    }
)
costs.rename(region_name).round(4)

# %%
ours, invested = costs.loc["GBR"], growing["investment"].sel(region="GBR")
Markdown(f"""
UK investment *rises* during the wait, by {invested.sel(year=2018):.1f}% in 2018. Households expect
leaner years, and machines are cheaper now than they will be. It is {-invested.sel(year=2019):.1f}%
below its old level once the barriers arrive. Lesson 4's firms, which lose on a resale, hold back
instead.

Capital makes the UK's long-run loss {ours["long run, capital"] / ours["long run, no capital"]:.2f}
times as large, but its loss over the history only
{ours["history, capital"] / ours["history, no capital"]:.2f} times. A comparison of steady states
forgets the consumption that was enjoyed while capital ran down. And in no region shown is the
effect of not knowing larger than {costs["of which, not knowing"].abs().max():.4f}%.
""")

# %% [markdown]
# ## 6. GDP is not welfare
#
# Lesson 4's model has no household, and its firms hire all the labour they want at a fixed wage.
# Who would supply labour like that? Someone with utility $C - wL$, for whom the last hour of work
# is worth exactly its wage. So when hours fall, the wages are lost but the time is not, and
#
# $$\text{change in welfare} = \frac{\Delta C - w\,\Delta L}{C}, \qquad
#   \Delta C = \Delta Y - \Delta I.$$
#
# Part of any fall in GDP is investment that need no longer be made, and part is work that need no
# longer be done.

# %%
survey = firms.solve(bl.load_scenario("faccini2020")).sel(region="GBR")
end = survey.sel(outcome="hard")


def change(name):
    """The long-run change in a level, in percent of consumption before the vote."""
    return (end[f"{name}_long_run"] * end[f"baseline_{name}"] / end["baseline_consumption"]).item()


ledger = pd.Series(
    {
        "Output": change("gdp"),
        "Investment saved": -change("investment"),
        "Time regained": -firms.wage * change("hours"),
    }
)
np.testing.assert_allclose(ledger.sum(), end["welfare_long_run"], atol=0.01)  # and adjustment costs

ledger["Welfare"] = ledger.sum()
ax = ledger.plot.bar(rot=0, ylabel="Percent of consumption", color=["C3", "C0", "C0", "black"])
ax.bar_label(ax.containers[0], fmt="%.1f", padding=2)
ax.axhline(0, color="grey", linewidth=0.8)
ax.margins(y=0.12)
ax.set_title("From GDP to welfare: hard Brexit in the firm model")
plt.show()

waiting = survey.sel(as_of="negotiation")
Markdown(f"""
GDP falls by {-end["gdp_long_run"]:.1f}%. The picture shows that as {-ledger["Output"]:.1f}, because
every bar is in percent of consumption, which is smaller than GDP. Welfare falls by
{-end["welfare_long_run"]:.1f}%. If you think that the lost hours are unemployment, which nobody
chose, you will not count the time as regained. That is a judgement about the labour market, not a
matter of arithmetic.

And the wait? Investment drops by {-end["investment_quarterly"][:4].mean():.0f}% in its first year,
and the vote changes expected welfare by {waiting["welfare_expected"]:.2f}%. But knowing the date
and kind of Brexit from the start would have been worth only {-waiting["uncertainty_expected"]:.4f}%
of consumption. In each model, uncertainty itself costs little.
""")

# %% [markdown]
# ## What to take away
#
# - Ask of any "cost of uncertainty": compared with what? With no Brexit, it is mostly bad news.
# - Risk and wrong plans cost the square of the shock. Large swings in investment can go with tiny
#   losses of welfare.
# - That conclusion leans on one household that pools all risk, and on markets that clear.
#
# ## Exercises

# %% tags=["checker"]
check = Checker(7, globals())

# %% [markdown]
# ### Exercise 1. First order, second order
#
# `brexit.scaled(2)` doubles every barrier. Solve `dynamic` at scales of 0.25, 0.5, 1 and 2, and
# plot the sizes of `welfare_expected` and `uncertainty_expected`, as of `member`, on log-log axes.
# What slopes do you expect? What do you find, and why?

# %% [markdown] tags=["hint"]
# `bl.sweep(dynamic, brexit, {"shock_scale": [...]})` solves them all. `np.polyfit(np.log(x),
# np.log(y), 1)[0]` is a slope; take absolute values first.

# %% tags=["solution"]
names = ["welfare_expected", "uncertainty_expected"]
scaled = bl.sweep(dynamic, brexit, {"shock_scale": [0.25, 0.5, 1, 2]}, workers=1)
sizes = abs(scaled[names].sel(region="GBR", as_of="member", drop=True).to_pandas())
ax = sizes.plot(loglog=True, marker="o", xlabel="Scale of the barriers", ylabel="Loss, percent")
ax.set_xticks(sizes.index, [f"{scale:g}" for scale in sizes.index])
ax.minorticks_off()
plt.show()

slopes = np.polyfit(np.log(sizes.index.to_numpy(float)), np.log(sizes), 1)[0]
Markdown(f"""
Theory says 1 and 2. The slopes are {slopes[0]:.2f} and {slopes[1]:.2f}. Both are bent by the same
force: trade shrinks as barriers grow, so the loss rises less than in proportion. Uncertainty's
share of the total grows with the shock, but even at twice the barriers it is
{sizes.iloc[-1, 1] / sizes.iloc[-1, 0]:.1%}.
""")

# %% tags=["check"]
check(
    1,
    welfare_slope=slopes[0],  # fitted through the four points
    uncertainty_slope=slopes[1],  # the same
)

# %% tags=["slips"]
check.slip("That is the theory for tiny shocks. Fit the model's results.", uncertainty_slope=2)

# %% [markdown]
# ### Exercise 2. When the loss is not shared
#
# Keep the long-run losses and probabilities of section 2 (`uk["welfare_long_run"]` and `chances`).
# But suppose that the whole loss falls on 3% of households, chosen by lot and with no insurance,
# while the rest lose nothing. Use `risk_premium` on the six possible fates. Compare it with the
# premium when the loss is shared, and with the expected loss. Then find the risk aversion that a
# household with a shared loss would need to feel the same premium.

# %% [markdown] tags=["hint"]
# If 3% of households bear a loss that averages $x$, each of them loses $x/0.03$. `risk_premium`
# takes levels of consumption, near 1, and chances that add up to one.

# %% tags=["solution"]
loss, unlucky = uk["welfare_long_run"].to_numpy() / 100, 0.03
fates = np.concatenate([1 + loss / unlucky, np.ones(len(loss))])
odds = np.concatenate([unlucky * chances, (1 - unlucky) * chances])

shared, by_lot = risk_premium(1 + loss, chances), risk_premium(fates, odds)
needed = brentq(lambda gamma: risk_premium(1 + loss, chances, gamma) - by_lot, 2, 2000)

Markdown(f"""
The expected loss is {-100 * chances @ loss:.3f}% either way. The premium is {shared:.4f}% when the
loss is shared and {by_lot:.4f}% when it falls by lot, {by_lot / shared:.0f} times as much, since an
unlucky household loses {1 - fates.min():.0%} in a hard Brexit. To match that with a shared loss
takes γ = {needed:.0f}.

So the small cost of uncertainty is not much of a statement about risk aversion. It is a statement
about insurance: the risk to the nation was small, and the risk to a worker in a car plant was not.
""")

# %% tags=["check"]
check(
    2,
    shared=shared,  # risk premium, percent
    by_lot=by_lot,  # the same
)

# %% tags=["slips"]
check.slip("That is the expected loss. The premium comes on top.", by_lot=-100 * chances @ loss)

# %% [markdown]
# ### Exercise 3. Can ignorance be bliss?
#
# Look at `lived["uncertainty_realised"]` for each outcome, and at its probability-weighted mean.
# Can a household be better off, along one history, for *not* having known it? Does that contradict
# the rule that information cannot hurt a decision maker? The picture in section 4 and
# `lived["foreign_assets"]`, beside its `_foresight` twin, will help.

# %% [markdown] tags=["hint"]
# `chances` is in the order of the outcomes, so `chances @ ...` weights them. Who else learns the
# news when the UK does?

# %% tags=["solution"]
effect = lived["uncertainty_realised"].to_series()
assets = lived[["foreign_assets", "foreign_assets_foresight"]].sel(outcome="hard", year=2018)
Markdown(f"""
Not knowing is worth {effect["remain"]:+.4f}% if the UK remains, {effect["soft"]:+.4f}% under soft
Brexit and {effect["hard"]:+.4f}% under hard Brexit. The weighted mean is {chances @ effect:+.5f}%.
On the road to hard Brexit the UK holds foreign assets of {assets["foreign_assets"]:.1f}% of GDP in
2018, against {assets["foreign_assets_foresight"]:.1f}% had everyone known.

A positive entry is no contradiction. The rule is about one decision maker *at given prices*. Here
the whole world learns the news, and interest rates and the terms of trade move. Those changes shift
income between countries, and are as large as the tiny gain from better plans. So the sign along one
history can go either way, and a table of absolute values would hide that.
""")

# %% tags=["check"]
check(
    3,
    weighted_mean=chances @ effect,  # percent
)

# %% tags=["slips"]
check.slip("That is the plain mean. Weight by the chances.", weighted_mean=effect.mean())

# %% [markdown]
# ### Exercise 4. Kicking the can
#
# Move the second event of `brexit` from 2019 to 2024 (`event.replace(date=2024)`), so that the
# uncertainty lasts five years longer. First predict `welfare_expected` as of `leave` from
# discounting alone. Then solve `dynamic`. Is a longer period of uncertainty good or bad here? What
# would you add to the model to reverse the answer?

# %% [markdown] tags=["hint"]
# `vote, decision = brexit.events`, and `brexit.replace(events=[...])` is the new scenario. A loss
# that starts five years later is worth $\beta^5$ as much.

# %% tags=["solution"]
vote, decision = brexit.events
later = dynamic.solve(brexit.replace(events=[vote, decision.replace(date=2024)]))
on_time, delayed = (run.sel(region="GBR", as_of="leave") for run in (result, later))

Markdown(f"""
Discounting alone turns {on_time["welfare_expected"]:.3f}% into β⁵ times that, or
{beta**5 * on_time["welfare_expected"]:.3f}%. The model gives {delayed["welfare_expected"]:.3f}%.
The effect of uncertainty moves from {on_time["uncertainty_expected"]:.4f}% to
{delayed["uncertainty_expected"]:.4f}%, which is nothing beside five more years of free trade.

Delay is good, because it puts off a first-order loss at a second-order price. To reverse that,
waiting must have a first-order cost: sticky prices that turn low investment into unemployment,
credit constraints, or managers' time spent on plans for outcomes that never come.
""")

# %% tags=["check"]
check(
    4,
    by_discounting=beta**5 * on_time["welfare_expected"],  # percent
    by_model=delayed["welfare_expected"],  # percent
)

# %% tags=["slips"]
check.slip(
    "That is as of `member`, before the vote.",
    by_model=later["welfare_expected"].sel(region="GBR", as_of="member"),
)

# %% [markdown]
# ## Reading
#
# - Steinberg (2017), "Brexit and the Macroeconomic Impact of Trade Policy Uncertainty", section 4.4
#   and Table 5. Its costs of uncertainty are printed without their signs.
# - The manual's page on welfare, for how each model's measures are defined.
