# %% [markdown]
# # Lesson 4. Irreversible investment and waiting for news
#
# The morning after the referendum not one tariff had changed, and none would for years. Yet firms
# began to shelve their plans. Was that because they expected Brexit to be bad, or because they did
# not know what it would be? The two call for different policies, and a model can tell them apart.
#
# **By the end you will be able to**
#
# - value the option to wait, and state the *bad news principle*;
# - derive how much capital a firm holds while it waits for news, and check a large model with it;
# - read an inaction band;
# - split a fall in investment into expected bad news and uncertainty itself.
#
# You need present values and a firm's first-order conditions. No earlier lesson is needed.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 5 take about 10, 10, 20, 15 and 10 minutes, which leaves 25
# > for exercises 1 and 2. Set 3 and 4 as homework. Open by offering the class section 1's project
# > and taking a vote. Stress that nobody in this lesson is risk averse: students reach for that
# > explanation first. Section 3 is the hard part; draw the value of installed capital, flat at 1,
# > then falling, then flat at $1 - \chi$, before showing the code.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown
from scipy.optimize import brentq

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.present import plots
from brexitlab.present.course.checks import Checker
from brexitlab.present.course.classroom import begin
from brexitlab.present.sliders import interact, slider
from brexitlab.scenario import Event, State, Wedge

begin()
table = bl.read_table()  # the built-in table. For a real one: bl.read_table("wiod_small:2011")

# %% [markdown]
# ## 1. One project, one piece of news
#
# A plant costs 100 and can never be sold. It earns 6 this year. Next year the terms of trade with
# Europe become known, and from then on it earns 9 a year or 3 a year, with equal chances. The
# discount factor is $\beta = 0.95$, and the owner is neutral to risk.
#
# Let $V_G$ and $V_B$ be the plant's value next year after good and bad news, $I$ its cost, $d$ this
# year's earnings and $p$ the chance of bad news. Someone who waits builds only after good news:
#
# $$\text{now} = d - I + \beta\,[(1-p)V_G + pV_B], \qquad \text{wait} = \beta\,(1-p)(V_G - I).$$
#
# **Predict.** Would you build it today?


# %%
def now_and_wait(good=9, bad=3, today=6, cost=100, p=0.5, beta=0.95):
    values, chances = np.array([good, bad]) / (1 - beta), np.array([1 - p, p])
    return today - cost + beta * chances @ values, beta * chances @ np.maximum(values - cost, 0)


now, wait = now_and_wait()
Markdown(f"""
Building now has a net present value of {now:.0f}, so the textbook rule says build. But waiting is
worth {wait:.0f}. To invest is to give up an option, and that is a cost like any other.
""")

# %% [markdown]
# Subtract one from the other:
#
# $$\text{now} - \text{wait} = \underbrace{d - (1-\beta)I}_{\text{a year's profit}} -
#   \underbrace{\beta\,p\,(I - V_B)}_{\text{expected regret}}.$$
#
# $V_G$ has gone. You get the good outcome whether you wait or not, so **only the bad news matters
# for the decision to wait**. This is Bernanke's (1983) bad news principle. It needs two things:
# the investment cannot be undone, and the news will come.
#
# ## 2. A firm that chooses how much
#
# Now the firm of Faccini and Palombo (2020). A period is a quarter. Its sales are
#
# $$y = \tau\, a\, k^{e_k} l^{e_l}, \qquad e_k + e_l < 1,$$
#
# where $a$ is its productivity and $\tau$ is a **sales wedge**: one before Brexit, and something
# else after it. The firm hires labour freely at the wage $w$. Setting $e_l\,y/l = w$ and
# substituting, with $a = 1$ for now, leaves profit as a function of capital alone:
#
# $$\pi = z\,\Omega\,k^{\eta}, \qquad z = \tau^{\frac{1}{1-e_l}}, \quad \eta = \frac{e_k}{1-e_l},
#   \quad \Omega = (1-e_l)\left(\frac{e_l}{w}\right)^{\frac{e_l}{1-e_l}}.$$
#
# Call $z$ *profitability*. A unit of capital costs 1 today. Next quarter it earns the marginal
# profit $\pi_k$, and $1-\delta$ of it is left. If capital can be sold for what it cost,
#
# $$1 = \beta\,[\,\mathrm{E}\,\pi_k + 1 - \delta\,].$$
#
# $\pi_k$ is linear in $z$, so only the *mean* of $z$ matters. Such a firm ignores uncertainty.

# %%
one_firm = Firms(productivity_innovation=0, productivity_points=1, fixed_cost=0, capital_step=0.002)
beta, delta = one_firm.discount_factor, one_firm.depreciation
e_k, e_l = one_firm.capital_elasticity, one_firm.labour_elasticity
eta = e_k / (1 - e_l)
omega = (1 - e_l) * (e_l / one_firm.wage) ** (e_l / (1 - e_l))


def marginal_profit(k, z=1.0):
    return z * omega * eta * k ** (eta - 1)


def target(z=1.0):
    """The capital of a firm that knows its profitability for good."""
    return (z * omega * eta / (1 / beta - 1 + delta)) ** (1 / (1 - eta))


from_library = one_firm.steady_state()["baseline_capital"].item()
np.testing.assert_allclose(target(), from_library, rtol=1e-3)
Markdown(f"By hand the firm holds {target():.3f} units of capital; by library, {from_library:.3f}.")

# %% [markdown]
# ## 3. Capital that is hard to sell
#
# Used machines fetch only $1 - \chi$ of their price. What is a unit of installed capital worth to a
# firm that knows its $z$? Call it $q(k, z)$. It cannot be above 1, or the firm would buy more. It
# cannot be below $1 - \chi$, or the firm would sell. In between, the firm does nothing and lets the
# capital wear out:
#
# $$q(k, z) = \beta\,[\,\pi_k(k, z) + (1-\delta)\,q((1-\delta)k, z)\,],
#   \quad\text{kept within } [1-\chi,\ 1].$$
#
# Now let talks begin. Each quarter they end with probability $\theta$, and $z$ becomes $1 + s$ or
# $1 - s$ with equal chances. Its mean does not move, so **this is pure uncertainty**. While talks
# go on the firm replaces what wears out, and so values capital at 1. After good news it buys more,
# and again values it at 1. Only after bad news is it left with too much. Its first-order condition
# is section 2's with one new term:
#
# $$1 = \beta\,\Big[\,\pi_k(k, 1) + (1-\delta)\Big(1 -
#   \underbrace{\tfrac{\theta}{2}\,\big[1 - q((1-\delta)k,\ 1-s)\big]}_{\text{expected regret}}
#   \Big)\Big].$$
#
# It is the bad news principle again. Expected regret acts like faster depreciation.


# %%
def installed_value(k, z, chi):
    """q: work back from the quarter in which the firm will want to buy again."""
    path = [k]
    while path[-1] > target(z):
        path.append((1 - delta) * path[-1])
    q = 1.0
    for capital in reversed(path[:-1]):
        q = max(beta * (marginal_profit(capital, z) + (1 - delta) * q), 1 - chi)
    return q


def capital_while_waiting(spread, hazard, chi):
    def net_return(k):
        regret = hazard / 2 * (1 - installed_value((1 - delta) * k, 1 - spread, chi))
        return beta * (marginal_profit(k) + (1 - delta) * (1 - regret)) - 1

    return brentq(net_return, 0.1 * target(), 1.1 * target())


# %% [markdown]
# The library knows nothing of this condition: it solves the firm's whole dynamic programme on a
# grid. To ask it, we write the talks as a scenario. An `Event` gives the chances of moving from one
# state to others, and what is left over stays where it is.


# %%
def talks(good, bad, hazard):
    """Each quarter, with chance `hazard`, profitability becomes `good` or `bad` for ever."""

    def state(z):
        return State(wedge=Wedge(common_pct=100 * (z ** (1 - e_l) - 1)))

    news = {"good": hazard / 2, "bad": hazard / 2}
    return bl.Scenario(
        announced="2016Q2",
        start="before",
        states={"before": State(), "talks": State(), "good": state(good), "bad": state(bad)},
        events=[
            Event(date="2016Q2", origin="before", to={"talks": 1}),
            Event(date="2016Q3", until="forever", every="quarter", origin="talks", to=news),
        ],
    )


def library_capital(firm, scenario):
    """The capital that the firm buys up to during the talks, in percent from before them."""
    level = firm.solve(scenario)["invest_up_to"].squeeze()
    return 100 * (level.sel(stage="talks") / level.sel(stage="baseline") - 1).item()


by_hand = 100 * (capital_while_waiting(0.2, 0.1, one_firm.irreversibility) / target() - 1)
by_library = library_capital(one_firm, talks(good=1.2, bad=0.8, hazard=0.1))
np.testing.assert_allclose(by_hand, by_library, atol=0.05)

Markdown(f"""
With profitability set to move by 20% either way, and a 10% chance of news each quarter, capital
changes by {by_hand:.2f}% by hand and by {by_library:.2f}% in the library. The firm normally
replaces {delta:.0%} of its capital a quarter, so this is like cancelling
{-by_hand / 100 / delta:.1f} quarters of investment.
""")

# %% [markdown]
# **Predict.** Halve the spread: does the effect halve? Does the firm hold back more when news is
# near, or when it is far off? How much irreversibility does it take?


# %%
@interact(
    chance=slider("Chance of news, % a quarter", 10, 2, 50, 2),
    resale_loss=slider("Loss on selling capital, % of its price", 34, 0, 60, 2),
)
def wait_and_see(chance, resale_loss):
    hazard, irreversibility = chance / 100, resale_loss / 100
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6))
    sizes = np.linspace(0.4, 2, 60)
    for z, label in [(1.2, "Good news, z = 1.2"), (0.8, "Bad news, z = 0.8")]:
        values = [installed_value(size * target(), z, irreversibility) for size in sizes]
        left.plot(sizes, values, label=label)
    left.set(title="The value of installed capital, q", ylim=(0.35, 1.05))
    left.set_xlabel("Capital, relative to before the talks")
    left.legend(loc="lower left")

    spreads = np.linspace(0, 0.3, 16)
    held = np.array([capital_while_waiting(s, hazard, irreversibility) for s in spreads])
    right.plot(100 * spreads, 100 * (held / target() - 1), color="black")
    right.set(title="Capital during the talks", xlabel="Spread, percent", ylabel="Percent change")
    right.set_ylim(-45, 2)


# %% [markdown] tags=["reveal"]
# Half the spread has well under half the effect, since a small mistake soon wears out. Nearer news
# holds the firm back more: regret is likelier, and the wait is shorter. And a little
# irreversibility is enough. Once the loss on resale is so large that the firm would never sell,
# raising it changes nothing.

# %% [markdown]
# ## 4. Many firms, and Brexit
#
# In the full model each firm's productivity $a$ wanders, and adjusting capital has a small fixed
# cost as well. For each level of productivity there is an **inaction band**. Below it the firm buys
# capital, above it the firm sells, and inside it the firm waits.
#
# The scenario comes from a survey of UK firms (lesson 5). The vote is a surprise. Talks then end at
# random, in a soft Brexit, a hard one, or none. Only then does each firm learn whether it is a
# winner, a loser or neither.

# %%
faccini = bl.load_scenario("faccini2020")
plots.beliefs(faccini)

# %%
model = Firms()
result = model.solve(faccini)
plots.inaction_bands(result, stages=["baseline", "negotiation"])

# %% [markdown]
# The band is wide, and the talks move it only a little. But every firm that was about to invest
# sits at its lower edge, so a small move of that edge stops a large part of investment for a while.

# %%
plots.paths(result, ["investment_quarterly", "gdp_quarterly"], until=2026)

# %%
uk = result.sel(region="GBR", outcome="hard")
Markdown(f"""
In the first year investment is {-uk["investment_quarterly"][:4].mean():.0f}% below its old level,
and after three years GDP is {-uk["gdp_quarterly"][11]:.1f}% lower, though no wedge has yet changed.
When the news comes there is a burst of investment, and a small one *even if the news is bad*. The
winners at last know who they are and buy at once, while the losers can only let capital wear out.
""")

# %% [markdown]
# ## 5. Bad news, or no news?
#
# Firms in this scenario face uncertainty, but they also expect to be worse off on average. To
# separate the two we change one thing at a time:
#
# - *no first moment*: the authors' own experiment, in which the wedges are shifted up so that firms
#   expect to lose nothing, and the spread remains;
# - *no frictions*: the same bad news, but capital can be resold at cost, so there is no regret.

# %%
runs = {
    "As estimated": result,
    "No first moment": model.solve(bl.load_scenario("faccini2020_no_first_moment")),
    "No frictions": model.replace(irreversibility=0, fixed_cost=0).solve(faccini),
}


def during_talks(run, variable="gdp_quarterly", quarters=12):
    return run[variable].sel(region="GBR", outcome="hard").to_series().iloc[:quarters]


output = pd.DataFrame({name: during_talks(run) for name, run in runs.items()})
output.plot(title="GDP while the talks go on", xlabel="", ylabel="Percent change")
plt.show()

lost = -output.sum() / 4  # in percent of a year's GDP
Markdown(f"""
Over three years the economy loses {lost["As estimated"]:.1f}% of one year's GDP. With no bad news
on average it loses {lost["No first moment"]:.1f}%, and with bad news but no frictions
{lost["No frictions"]:.1f}%. The two do not add up to the whole, because they work together: it is
irreversibility that makes a firm act *today* on bad news that may be years away.
""")

# %% [markdown]
# Beliefs about *timing* matter too. In Steinberg's scenario everyone knows that the news will come
# in 2019. It gives trade barriers, not wedges, so `bl.run` first solves lesson 2's trade model on
# the input-output table and hands the firms the wedges that it implies.
#
# **Predict.** When does investment fall, if the date of the news is known?

# %%
deadline = bl.run(model, "steinberg2017", table=table)
plots.paths(deadline, "investment_quarterly", outcomes=["soft", "hard"], until=2022)

# %% [markdown] tags=["reveal"]
# It dips at the vote, and then slides. The low point of the *wait* is its last quarter, 2018Q4,
# when waiting is cheapest and regret is nearest. With a constant hazard every quarter might be that
# last one. Then comes the news: investment rebounds in 2019Q1 if Brexit is soft, and falls further
# still if it is hard.

# %% [markdown]
# ## What to take away
#
# - Uncertainty holds back a risk-neutral firm only if investment is hard to undo.
# - What holds it back is the chance of regret soon: how bad the bad news is, and how near.
# - A slump before Brexit is not proof that uncertainty was the cause. Expected losses do it too.
# - Lost output is not yet lost welfare, since the investment was not paid for either (lesson 7).
#
# ## Exercises

# %% tags=["checker"]
check = Checker(4, globals())

# %% [markdown]
# ### Exercise 1. Can good news buy off bad?
#
# 1. In section 1, a minister promises that the good outcome will pay 15 and not 9. Does the plant
#    get built today? What if she instead guarantees that the bad outcome pays at least some amount:
#    what is the least that works?
# 2. Use `library_capital` and `talks` to raise `good` from 1.2 to 1.4 with `bad=0.8`, and then to
#    raise `bad` to 1.0 with `good=1.2`. Both add the same to the mean. Why does good news now have
#    *some* effect?

# %% [markdown] tags=["hint"]
# `now_and_wait(bad=...)` gives both values: find where they are equal. Or set the formula for now
# less wait to zero, with $V_B = \text{bad}/(1-\beta)$.

# %% tags=["solution"]
promised = now_and_wait(good=15)
floor = brentq(lambda bad: np.subtract(*now_and_wait(bad=bad)), 3, 6)
better_good = library_capital(one_firm, talks(good=1.4, bad=0.8, hazard=0.1))
better_bad = library_capital(one_firm, talks(good=1.2, bad=1.0, hazard=0.1))

Markdown(f"""
1. With the promise, building now is worth {promised[0]:.0f} and waiting {promised[1]:.0f}. The gap
   is {promised[1] - promised[0]:.0f}, exactly as before. A floor of {floor:.2f} a year does work.
2. Capital during the talks moves from {by_library:.1f}% to {better_good:.1f}% with better good
   news, and to {better_bad:+.1f}% with better bad news. Capital takes a quarter to install, so a
   firm that waits misses the first quarter of the good times. That one quarter is the only way in
   which good news enters. Bad news enters through all the years of regret.
""")

# %% tags=["check"]
check(
    1,
    least_guarantee=floor,  # earnings a year
    capital_with_better_good_news=better_good,  # percent change during the talks
)

# %% tags=["slips"]
check.slip(
    "The plant need not break even after bad news: it earns this year too.", least_guarantee=5
)
check.slip("That is with `good=1.2`.", capital_with_better_good_news=by_library)

# %% [markdown]
# ### Exercise 2. Get it over with?
#
# Business groups asked for a quick decision, whatever it was. `faccini2020_short` has the same
# outcomes as `faccini2020`, but talks are expected to last one year and not four. Compare GDP over
# the first twelve quarters *along a history in which talks go on*, and compare `welfare_expected`.
# Explain both. Would a government that kept promising a deal "within months" help or harm?

# %% [markdown] tags=["hint"]
# Give both scenarios the same history with `.replace(resolved=faccini.resolved)`. `during_talks`
# gives twelve quarters of GDP, and four quarters make a year.

# %% tags=["solution"]
short = model.solve(bl.load_scenario("faccini2020_short").replace(resolved=faccini.resolved))
both = pd.DataFrame({"Four years expected": during_talks(result), "One year": during_talks(short)})
both.plot(title="GDP while the talks go on", xlabel="", ylabel="Percent change")
plt.show()

slow, quick = (run["welfare_expected"].sel(region="GBR").item() for run in (result, short))
Markdown(f"""
When news is thought to be near, three years of talks cost {-both["One year"].sum() / 4:.1f}% of a
year's GDP, against {lost["As estimated"]:.1f}%. Waiting is cheap if it will be brief, and regret
would come soon, so firms hold back more. Expected welfare is {quick:.2f}% against {slow:.2f}%: a
quick decision brings forward an outcome that is bad on average.

The worst case for output is a deal that always seems imminent and never comes.
""")

# %% tags=["check"]
check(
    2,
    output_lost=-both["One year"].sum() / 4,  # with short talks expected, percent of a year's GDP
    welfare_expected=quick,  # with short talks expected, percent
)

# %% tags=["slips"]
check.slip("That is in percent of a quarter's GDP.", output_lost=-both["One year"].sum())
check.slip("That is for the long talks.", welfare_expected=slow)

# %% [markdown]
# ### Exercise 3. Which friction matters?
#
# The model has two frictions, `irreversibility` and `fixed_cost`. Switch them off one at a time and
# together. For each case report the output lost over twelve quarters, and the share of firms that
# do not invest for a year before the vote (`baseline_inaction_year`). The authors aimed at 8% for
# that share. What do you conclude?

# %% [markdown] tags=["hint"]
# `model.replace(irreversibility=0)` leaves the fixed cost only. Section 5 shows how to add up the
# lost output.

# %% tags=["solution"]
cases = {
    "both frictions": {},
    "irreversibility only": {"fixed_cost": 0},
    "fixed cost only": {"irreversibility": 0},
    "neither": {"fixed_cost": 0, "irreversibility": 0},
}
solved = {name: model.replace(**changes).solve(faccini) for name, changes in cases.items()}
pd.DataFrame(
    {
        "output lost": {name: -during_talks(run).sum() / 4 for name, run in solved.items()},
        "inactive": {name: run["baseline_inaction_year"].item() for name, run in solved.items()},
    }
).round(2)

# %% [markdown] tags=["solution"]
# Irreversibility does all the work. The fixed cost is so small that removing it changes next to
# nothing, so it cannot be used to switch "wait and see" off, or to bring inaction down to 8%: with
# this much irreversibility, far more firms than that stand still. If real firms are as active as
# the target says, the model overstates the friction on which its result depends.

# %% tags=["check"]
check(
    3,
    fixed_cost_only=-during_talks(solved["fixed cost only"]).sum() / 4,  # percent of a year's GDP
    inactive=solved["both frictions"]["baseline_inaction_year"],  # with both frictions, percent
)

# %% tags=["slips"]
check.slip(
    "You have switched off the fixed cost. Switch off the other friction.",
    fixed_cost_only=-during_talks(solved["irreversibility only"]).sum() / 4,
)

# %% [markdown]
# ### Exercise 4. Buildings and software
#
# Buildings lose about 1% of their value a quarter, and software perhaps 8%. Use `library_capital`
# with `one_firm.replace(depreciation=...)` and section 3's talks to see how the effect of pure
# uncertainty varies between these. Turn your finding into a test that could be run on UK investment
# data, and say what else could produce the same pattern.

# %% [markdown] tags=["hint"]
# `depreciation` is a fraction a quarter, so 1% is 0.01. The talks are `talks(good=1.2, bad=0.8,
# hazard=0.1)`.

# %% tags=["solution"]
uncertain = talks(good=1.2, bad=0.8, hazard=0.1)
rates = [0.01, 0.02, 0.04, 0.08]
effect = pd.Series(
    [library_capital(one_firm.replace(depreciation=rate), uncertain) for rate in rates],
    index=100 * np.array(rates),
)
effect.plot(marker="o", xlabel="Depreciation, percent a quarter", ylabel="Capital, percent change")
plt.show()

Markdown(f"""
Capital changes by {effect.iloc[0]:.1f}% for buildings and by {effect.iloc[-1]:.1f}% for software.
Depreciation is a way of disinvesting for nothing, so a short-lived asset is seldom regretted for
long. After the vote, then, long-lived investment should have fallen by more, and most of all in
exposed industries: a difference in differences.

But expected bad news gives the same pattern, since only long-lived assets will still be there when
it arrives. To tell the two apart we need to know each firm's mean and spread. That takes a survey.
""")

# %% tags=["check"]
check(
    4,
    buildings=effect.iloc[0],  # capital during the talks, percent change
    software=effect.iloc[-1],  # the same
)

# %% tags=["slips"]
check.slip("That is software's. Buildings wear out slowly.", buildings=effect.iloc[-1])

# %% [markdown]
# ## Reading
#
# - Bernanke (1983), "Irreversibility, Uncertainty, and Cyclical Investment", *Quarterly Journal of
#   Economics* 98(1), 85-106.
# - Faccini and Palombo (2020), "News Uncertainty in Brexit UK": the model and its counterfactuals.
#   The manual's errata list what does and does not reproduce.
