# %% [markdown]
# # Lesson 0. What Brexit was, and how to read a result
#
# In June 2016 the United Kingdom voted to leave the European Union. The rules of trade did not
# change until January 2021. So there are two things to put a price on: the new border, and four and
# a half years of not knowing what it would be. This short lesson gives the facts, and the little
# Python that the other eight need.
#
# **By the end you will be able to**
#
# - tell a customs union, a single market and a free trade agreement apart;
# - describe UK output and investment since the vote, and say why that is not the effect of Brexit;
# - pick any number out of a model's result.
#
# Run each cell with Shift+Enter. Where you see **Predict**, write down your guess before you go on.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Set this as 40 minutes' work before the first class: it also shows whether
# > the installation works. Students often think that a deal with no tariffs means no border, and
# > that Brexit happened in 2016. Open lesson 1 by asking which trend each of them chose.

# %%
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Markdown

import brexitlab as bl
from brexitlab.present.course.checks import Checker
from brexitlab.present.course.classroom import begin, observed
from brexitlab.present.sliders import interact, slider

begin()

# %% [markdown]
# ## 1. The dates

# %%
timeline = observed("timeline")
Markdown(
    "| Date | What happened |\n| --- | --- |\n"
    + "\n".join(f"| [{date}]({row.source}) | {row.event} |" for date, row in timeline.iterrows())
)

# %% [markdown]
# ## 2. What was left, and what took its place
#
# A member of the EU is in two arrangements at once.
#
# - A **customs union** has one tariff towards the outside world. Goods that are inside can move on
#   freely, since it does not matter where they came in. Members give up making their own trade
#   deals.
# - A **single market** has one set of rules. A product that may be sold in one country may be sold
#   in all, a bank licensed in one may serve the others, and people may work where they like.
#
# The UK left both for a **free trade agreement**, the Trade and Cooperation Agreement. Each side
# now sets its own tariffs towards others, so exporters must prove where their goods were made
# (*rules of origin*). Each sets its own standards, so goods are checked.
#
# | Between the UK and the EU | Membership | The agreement | No deal |
# | --- | --- | --- | --- |
# | Tariffs | none | none, with proof of origin | as for any other country |
# | Customs forms and checks | no | yes | yes |
# | One set of product rules | yes | no | no |
# | Services sold on a home licence | widely | seldom | seldom |
# | Free movement of workers | yes | no | no |
# | The UK makes its own trade deals | no | yes | yes |
#
# The costs in the second to fourth rows are **non-tariff barriers**, and most of this course is
# about them. Northern Ireland has its own arrangement for goods, which our models leave out.
#
# Papers written before the deal use two labels. *Hard* Brexit is no deal. *Soft* Brexit is a milder
# one, and authors differ on how mild, so always look at the barriers that they assume.
#
# ## 3. What was observed
#
# These are the Office for National Statistics' series for GDP and business investment, at constant
# prices. They are used under the Open Government Licence.

# %%
uk = observed("output_and_investment")  # billions of pounds, by year
TITLES = {"gdp": "GDP", "business_investment": "Business investment"}


def draw(first_year):
    """Both series, with 2016 as 100, and the dates of the vote and the new border."""
    _, axes = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True)
    for ax, (name, title) in zip(axes, TITLES.items(), strict=True):
        ax.plot(100 * uk.loc[first_year:, name] / uk.loc[2016, name], label="Observed")
        ax.set(title=title, xticks=range(2000, 2026, 5), xlim=(first_year, 2026))
        for year, event in [(2016, "Vote"), (2021, "Border")]:
            ax.axvline(year, color="grey", linewidth=0.8)
            ax.text(year, 0.02, f" {event}", color="grey", transform=ax.get_xaxis_transform())
    axes[0].set_ylabel("2016 = 100")
    return axes


draw(1997)
plt.show()

# %% [markdown]
# Investment stopped growing for three years after the vote. The deep fall of 2020 is the pandemic.
#
# But the *effect* of Brexit is the gap between this UK and one that stayed in, which nobody has
# seen. That other UK is the **counterfactual**. The simplest one carries on as before the vote.
#
# **Predict.** Does it matter much whether "before" begins in 1997 or in 2010? Try both.


# %%
def trend(name, since):
    """The series if it had gone on growing at its mean rate from `since` to 2016."""
    growth = (uk.loc[2016, name] / uk.loc[since, name]) ** (1 / (2016 - since))
    return uk.loc[2016, name] * growth ** (uk.index.to_series() - 2016)


@interact(since=slider("Year in which the trend begins", 2010, 1997, 2014, 1))
def against_trend(since):
    for ax, name in zip(draw(1997), TITLES, strict=True):
        line = trend(name, int(since)).loc[int(since) :]
        ax.plot(100 * line / line[2016], "--", label="Trend")
        gap = 100 * (uk.loc[2025, name] / line[2025] - 1)
        ax.set(title=f"{TITLES[name]} in 2025: {gap:+.0f}% from trend", ylim=(50, 210))
    ax.legend(loc="upper left")


# %% [markdown] tags=["reveal"]
# For investment, very much. A trend from 2010 takes the recovery from the financial crisis for
# normal growth. And every trend blames Brexit for the pandemic, the energy crisis and whatever else
# slowed other rich countries too. We need a better counterfactual. A model is one, and other
# countries are another. Lesson 8 sets the two side by side.

# %% [markdown]
# ## 4. Ten lines of xarray
#
# A **scenario** is a question: what may happen, and when. A **model** solves it. The result is an
# xarray `Dataset`, which is a dictionary of arrays whose axes have names and labels. You never need
# to remember which axis comes first. Here is one of the course's models, used as a black box.

# %%
result = bl.GVC().solve(bl.load_scenario("steinberg2017"))

welfare = result["welfare_long_run"]  # 1. one variable: percent changes, so a loss is negative
welfare.to_pandas()  # 2. two dimensions make a table

# %%
print(welfare.dims)  # 3. the names of its axes
print(welfare["region"].values)  # 4. the labels along one of them
print(welfare.sel(outcome="hard", region="GBR").item())  # 5. .sel picks, .item gives the number
print(welfare.sel(region="GBR").to_series())  # 6. one dimension makes a pandas Series

# %%
hard = result.sel(outcome="hard")  # 7. pick from every variable at once
early = hard["consumption"].sel(region="GBR", year=slice(2016, 2020))  # 8. both ends are included
by_chance = welfare * result["probability"]  # 9. arithmetic lines up the axes by name
expected = by_chance.sum("outcome")  # 10. add up along one of them

np.testing.assert_allclose(result["probability"].sum(), 1)  # silence means that they agree
print(early.to_series().round(2).to_dict(), expected.to_series().round(3).to_dict(), sep="\n")

# %% [markdown]
# Countries go by three-letter codes: the UK is `GBR`, Ireland `IRL` and Germany `DEU`. `EU27` is
# the EU without the UK, and `ROW` the rest of the world. Try `welfare.sel(region="UK")` to see what
# a wrong label does. `list(result)` names every variable, and `bl.show` prints the main ones.

# %%
bl.show(result)

# %% [markdown]
# ## What to take away
#
# - The agreement has no tariffs. Its costs are forms, checks and rules.
# - What was observed is not what Brexit did. Every estimate rests on a counterfactual.
# - `result[variable].sel(dimension=label)` is nearly all the xarray that you need.
#
# ## Exercises

# %% tags=["checker"]
check = Checker(0, globals())

# %% [markdown]
# ### Exercise 1. The pause in investment
#
# Find the mean yearly growth of business investment, compounded, from 2010 to 2016 and from 2016 to
# 2019. Why stop at 2019? Give one reason, other than Brexit, why growth might have slowed.

# %% [markdown] tags=["hint"]
# `uk.loc[2016, "business_investment"]` is one year's figure. Growth at the rate $g$ for $n$ years
# multiplies it by $(1 + g)^n$.

# %% tags=["solution"]
investment = uk["business_investment"]
before = 100 * ((investment[2016] / investment[2010]) ** (1 / 6) - 1)
after = 100 * ((investment[2019] / investment[2016]) ** (1 / 3) - 1)

Markdown(f"""
It grew by {before:.1f}% a year before the vote and {after:.1f}% after. From 2020 the pandemic
swamps all else. But 2010 was just after a slump, and a recovery must slow down at some point.
""")

# %% tags=["check"]
check(
    1,
    before=before,  # percent a year
    after=after,  # percent a year
)

# %% tags=["slips"]
check.slip(
    "Growth compounds: take a root.", before=100 * (investment[2016] / investment[2010] - 1) / 6
)
check.slip(
    "Count the years of growth, not the years.", after=100 * ((1 + after / 100) ** (3 / 4) - 1)
)

# %% [markdown]
# ### Exercise 2. Picking numbers
#
# From `result`, find the EU's long-run change in welfare under soft Brexit. Then find the UK's
# expected change, given that it leaves: weight `soft` and `hard` by their probabilities.

# %% [markdown] tags=["hint"]
# `.sel(outcome=["soft", "hard"])` keeps two labels. Their probabilities do not add up to one.

# %% tags=["solution"]
eu_soft = welfare.sel(outcome="soft", region="EU27").item()
leaving = result.sel(outcome=["soft", "hard"], region="GBR")
weighted = (leaving["welfare_long_run"] * leaving["probability"]).sum().item()
if_it_leaves = weighted / leaving["probability"].sum().item()

Markdown(f"The EU's is {eu_soft:.3f}%. If the UK leaves, it can expect {if_it_leaves:.2f}%.")

# %% tags=["check"]
check(
    2,
    eu_soft=eu_soft,  # percent
    uk_if_it_leaves=if_it_leaves,  # percent
)

# %% tags=["slips"]
check.slip(
    "That still allows for remaining. Divide by the chance of leaving.", uk_if_it_leaves=weighted
)

# %% [markdown]
# ### Exercise 3. Choose your counterfactual
#
# Use `trend` to find how far GDP in 2025 was from a trend that begins in 1997, and from one that
# begins in 2007. Could two honest people quote these two figures as "the cost of Brexit"? What
# would you ask each of them?

# %% [markdown] tags=["hint"]
# `trend("gdp", 1997)[2025]` is the counterfactual. Give the gap in percent of it.

# %% tags=["solution"]
gaps = {since: 100 * (uk["gdp"][2025] / trend("gdp", since)[2025] - 1) for since in (1997, 2007)}

Markdown(f"""
The gaps are {gaps[1997]:+.1f}% and {gaps[2007]:+.1f}%: not even the sign is settled. Ask each why
their years are the normal ones, and what the same sum gives for a country that did not leave.
""")

# %% tags=["check"]
check(
    3,
    since_1997=gaps[1997],  # percent of the trend
    since_2007=gaps[2007],  # percent of the trend
)

# %% tags=["slips"]
check.slip(
    "Divide by the trend, not by what was observed.",
    since_1997=100 * (1 - trend("gdp", 1997)[2025] / uk["gdp"][2025]),
)

# %% [markdown]
# ## Reading
#
# - House of Commons Library, [briefing CBP-7960](https://commonslibrary.parliament.uk/research-briefings/cbp-7960/),
#   for the dates in full.
