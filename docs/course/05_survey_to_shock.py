# %% [markdown]
# # Lesson 5. From a survey to a shock: estimation and weak identification
#
# How do you measure a shock that has not happened? Faccini and Palombo asked the people who would
# feel it. The Decision Maker Panel has UK finance directors put probabilities on what Brexit will
# do to their sales, and the authors look for the shock that makes their model's firms give the same
# answers. The fit is excellent. Today we find out how much that proves.
#
# **By the end you will be able to**
#
# - turn survey probabilities into the hazards of a Markov chain;
# - estimate a model by simulated moments, starting with one parameter;
# - recognise weak identification from a loss function and from a Jacobian;
# - report a range that is honest, and say which assumptions lie outside it.
#
# You need lesson 4, and the idea of the method of moments.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 5 take about 10, 15, 15, 20 and 5 minutes, which leaves 25 for
# > exercises 1 and 2. Set 3 and 4 as homework. Begin by having the class answer the survey's
# > question about their own starting salary, then ask what you have learnt about its mean. Keep
# > three ideas apart on the board: a good fit, a unique best fit, and a precise answer. Students
# > take the first for the third. The aim is a habit of mind, not a verdict on one paper.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown

import brexitlab as bl
from brexitlab.firms import Firms, estimate, read_moments, survey_moments
from brexitlab.present.course.checks import Checker
from brexitlab.present.course.classroom import begin
from brexitlab.present.sliders import interact, slider
from brexitlab.scenario import State, Wedge, WedgeGroup

begin()
table = bl.read_table()  # the built-in table. For a real one: bl.read_table("wiod_small:2011")

# %% [markdown]
# ## 1. What firms said
#
# Each firm spreads 100 points over five answers, from a large loss of sales to a large gain. It
# does so for Brexit of either kind, and again for a hard Brexit. Here are the averages.

# %%
survey = read_moments()
BINS = ["large loss", "modest loss", "little change", "modest gain", "large gain"]

answers = pd.DataFrame({"Any Brexit": survey.unconditional, "Hard Brexit": survey.hard}, BINS)
answers.plot.bar(rot=0, ylabel="Average probability, percent", title="Brexit's effect on our sales")
plt.show()

Markdown(f"""
On the questionnaire "large" means {survey.large_edge:g}% or more. "Little change" has no number;
the authors take it to mean within {survey.small_edge:g}%.

Firms were also asked about timing. They gave a chance of {survey.not_left:g}% that the UK would
still not have left {survey.quarters:g} quarters after the vote, {survey.never:g}% that it never
would, and {survey.no_deal:g}% that it would leave with no deal.
""")

# %% [markdown]
# Timing is the easy part. Suppose that each quarter the talks end with probability $e$: in Brexit
# with probability $\theta$, and in a decision to remain with $\gamma_R = e - \theta$. A share
# $\gamma_H$ of Brexits are hard. The authors' three equations are
#
# $$(1 - e)^{T} = P(\text{not left}), \qquad \frac{\gamma_R}{e} = P(\text{never}), \qquad
#   \frac{\theta}{e}\,\gamma_H = P(\text{no deal}).$$
#
# Three answers, three unknowns, and each can be solved for in turn. This is what being *identified*
# looks like: change an answer and you can see which parameter moves.

# %%
ends = 1 - (survey.not_left / 100) ** (1 / survey.quarters)
remain = ends * survey.never / 100
theta = ends - remain
hard_share = survey.no_deal / (100 - survey.never)

np.testing.assert_allclose([theta, remain, hard_share], survey.hazards())
Markdown(f"""
Talks end with probability {ends:.1%} a quarter, so firms expected them to last {1 / ends / 4:.1f}
years. If Brexit came, it would be hard with probability {hard_share:.0%}.
""")

# %% [markdown]
# ## 2. Putting the question to a model firm
#
# The model's shock is a wedge $\tau$ on sales from given inputs, $y = \tau a k^{e_k} l^{e_l}$. But
# the survey asks about *sales*, and a firm with a lower wedge also uses fewer inputs. At a given
# wage it keeps $l$ in proportion to $y$. In the long run it keeps $k$ in proportion too. So
#
# $$\hat y = \tau\,\hat y^{\,e_l} \;\Rightarrow\; \hat y = \tau^{\frac{1}{1 - e_l}}
#   \quad\text{with today's capital}, \qquad
#   \hat y = \tau^{\frac{1}{1 - e_k - e_l}} \quad\text{in the long run}.$$
#
# Which did the finance director have in mind? The papers' numbers reproduce only with the first, so
# we use it, and return to the question in exercise 2.
#
# Take the smallest shock that could fit: a share $q$ of firms are *losers* with wedge $1 + x$, and
# the rest are untouched. Nobody knows yet who is who. A firm's answer is then $q$ in the bin that
# holds the losers' change in sales, and $1 - q$ in the middle one. GDP is the sum of sales.

# %%
model = Firms()
short_run = 1 / (1 - model.labour_elasticity)
long_run = 1 / (1 - model.labour_elasticity - model.capital_elasticity)


def simulated_answers(x, q):
    """The histogram, in percent, if a share q of firms get a wedge of x percent."""
    change = 100 * ((1 + x / 100) ** short_run - 1)
    histogram = np.array([0, 0, 100 * (1 - q), 0, 0])
    histogram[np.digitize(change, survey.edges)] += 100 * q
    return histogram


def long_run_gdp(x, q):
    return 100 * q * ((1 + x / 100) ** long_run - 1)


losers = Wedge(groups=[WedgeGroup(name="losers", share=0.4, sales_pct=-3)])
states = {"before": State(), "hard": State(wedge=losers)}
smallest = bl.Scenario(announced=2016, start="before", states=states)
solved = model.solve(smallest)["gdp_long_run"].sel(region="GBR", outcome="hard").item()

np.testing.assert_allclose(simulated_answers(-3, 0.4), survey_moments(smallest).hard, atol=1e-6)
np.testing.assert_allclose(long_run_gdp(-3, 0.4), solved, atol=0.02)
Markdown(f"""
The two exponents are {short_run:.1f} and {long_run:.1f}. If two firms in five get a wedge of −3%,
they report a change in sales of {100 * (0.97**short_run - 1):.1f}%. Long-run GDP changes by
{long_run_gdp(-3, 0.4):.2f}% by hand, and by {solved:.2f}% in the full model.
""")

# %% [markdown]
# ## 3. Estimation, with one parameter
#
# The **method of simulated moments** chooses the parameters that bring the model's statistics
# closest to the data's. Set $q$ to the chance that firms give to a loss of any size, and choose $x$
# to minimise the sum of squared gaps between the two hard-Brexit histograms.
#
# **Predict.** Sketch that loss as a function of $x$. Then move the slider, and watch the fit on the
# left and GDP on the right.

# %%
q = sum(survey.hard[:2]) / 100
candidates = np.linspace(-8, 0, 801)
losses = np.array([((simulated_answers(x, q) - survey.hard) ** 2).sum() for x in candidates])


@interact(x=slider("Losers' wedge x, % of sales", -3, -8, 0, 0.25))
def try_a_wedge(x):
    _, (fit, loss, gdp) = plt.subplots(1, 3, figsize=(10, 3.6))
    both = pd.DataFrame({"Survey": survey.hard, "Model": simulated_answers(x, q)}, BINS)
    both.plot.barh(ax=fit, title="Answers, percent", xlim=(0, 100))
    loss.plot(candidates, losses)
    loss.set(title="Loss", xlabel="Losers' wedge x, percent", ylim=(0, None))
    gdp.plot(candidates, long_run_gdp(candidates, q))
    gdp.set(title=f"Long-run GDP: {long_run_gdp(x, q):.1f}%", xlabel="Losers' wedge x, percent")
    for ax in (loss, gdp):
        ax.axvline(x, color="black", linestyle=":")


# %%
best = candidates[losses == losses.min()]
Markdown(f"""
The loss is a staircase. Every wedge from {best.min():.1f}% to {best.max():.1f}% fits *exactly* as
well, and over that range long-run GDP runs from {long_run_gdp(best.min(), q):.1f}% to
{long_run_gdp(best.max(), q):.1f}%. A minimiser would stop wherever it first landed on the step and
report success. No larger sample would help: the data say which bin, and nothing about where in it.
The parameter is **set identified**.
""")

# %% [markdown]
# ## 4. The paper's nine parameters
#
# The full shock has winners as well as losers, a part $X$ that all firms share, different sizes for
# soft and hard Brexit ($j$), and a tilt $\omega$ against productive firms, which export more:
#
# $$\tau = (1 + X^j)(1 + x^j_{\text{group}})\,a^{\omega}.$$
#
# That is nine parameters. There are ten moments: four bins of each histogram, the standard
# deviation of a firm's own answer, and the slope of its expected loss on its productivity. The loss
# is the sum of their squared relative errors. More moments than parameters, so all should be well.

# %%
fit = estimate(starts=30)
fit.moments.round(2)

# %% [markdown]
# A close fit. But think about how it is possible. In a hard Brexit there are three kinds of firm,
# and they have to fill five bins. Here is the change in sales that each kind reports, with the
# edges of the bins as dotted lines.

# %%
p = fit.parameters
reported = pd.DataFrame(
    {
        outcome: {
            group: 100 * (((1 + p[f"{outcome}_common"]) * (1 + own)) ** short_run - 1)
            for group, own in [
                ("losers", p[f"{outcome}_losers"]),
                ("others", 0),
                ("winners", p[f"{outcome}_winners"]),
            ]
        }
        for outcome in ("soft", "hard")
    }
)
_, ax = plt.subplots(figsize=(7, 2.6))
for group, changes in reported.iterrows():
    ax.plot(changes, reported.columns, "o", markersize=10, label=group)
for edge in survey.edges:
    ax.axvline(edge, color="grey", linestyle=":")
ax.set(title="Where the estimate puts firms", xlabel="Reported change in sales, percent")
ax.set(xticks=survey.edges, ylim=(-0.7, 1.7))
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
plt.show()

# %% [markdown]
# They sit on the edges. That is the only way for one group to fill two bins: the tiny tilt $\omega$
# pushes its more productive firms to one side and the rest to the other. So **the size of the
# estimated shock comes from where the bins were drawn**, and one pair of edges was not even on the
# questionnaire.
#
# There is a general tool for finding such trouble. Let $J$ be the Jacobian of the moments with
# respect to the parameters. A step $d$ raises the loss by about $\|Jd\|^2$. The *singular values*
# of $J$ say how fast that is in each of nine directions, and a small one marks a valley along which
# the data hardly object. The library walks along those valleys, to find how far GDP can move while
# the fit stays about as good.

# %%
_, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6))
left.bar(range(1, 10), fit.singular_values, log=True)
left.set(title="Singular values", xlabel="Direction", xticks=range(1, 10))

good = fit.fits[fit.fits["loss"] <= fit.ceiling]
right.plot(good["gdp_soft"], good["gdp_hard"], "o", label="where searches ended")
right.plot(fit.extremes["gdp_soft"], fit.extremes["gdp_hard"], "s", label="ends of the valleys")
right.plot(*fit.gdp_long_run["best"], "k*", markersize=14, label="best fit")
right.set(title="Long-run GDP among good fits", xlabel="Soft, percent", ylabel="Hard, percent")
right.legend(frameon=True)
plt.show()

soft, hard = fit.gdp_long_run.loc["soft"], fit.gdp_long_run.loc["hard"]
Markdown(f"""
The Jacobian has rank {fit.rank}, so the best fit is locally unique. But its steepest direction is
{fit.singular_values[0] / fit.singular_values[-1]:,.0f} times as steep as its flattest. That is
**weak identification**.

At the best fit hard Brexit changes GDP by {hard["best"]:.1f}%. Let the loss rise from
{fit.loss:.3f} to {fit.ceiling:.3f}, so that the typical moment is missed by
{np.sqrt(fit.ceiling / 10):.0%} of its value and not by {np.sqrt(fit.loss / 10):.0%}. The figure can
then be anything from {hard["lowest"]:.1f}% to {hard["highest"]:.1f}%, and for soft Brexit from
{soft["lowest"]:.1f}% to {soft["highest"]:.1f}%. These are not confidence intervals, which would
need the survey's sampling errors. They show how much the answer leans on small gaps in fit.
""")

# %% [markdown]
# ## 5. What the survey does establish
#
# Weak is not worthless. In every good fit, hard Brexit costs several percent of GDP. Compare what
# firms said with what they *would* have said had they believed lesson 2's trade model. `bl.bridge`
# turns its results into a sales wedge for each sector.

# %%
from_trade = survey_moments(bl.bridge("steinberg2017", table=table))
pd.DataFrame({"Survey": survey.hard, "Trade model": from_trade.hard}, BINS).plot.bar(
    rot=0, ylabel="Probability, percent", title="Hard Brexit: what firms said, and would have said"
)
plt.show()

Markdown(f"""
Real firms put {survey.hard[0]:.0f}% on a large loss, and the trade model's firms
{from_trade.hard[0]:.0f}%. Either firms feared things that the trade model leaves out, or its
sectors average away the differences between firms, or firms answered a different question: a loss
of sales to a domestic rival is no loss to the economy.
""")

# %% [markdown]
# ## What to take away
#
# - Counting moments and parameters does not establish identification. Ask what in the data moves
#   each parameter.
# - Report the range of the *answer* over the parameters that fit, and start from many places.
# - The largest uncertainties may be in no standard error: here, what "little" means, and what
#   horizon people had in mind.
#
# ## Exercises

# %% tags=["checker"]
check = Checker(5, globals())

# %% [markdown]
# ### Exercise 1. A slip in the hazards
#
# Section 1 sets $(1-e)^T$ equal to the chance of not having left. But a country that has decided to
# remain has not left either. Write the correct equation, solve it for $e$, and check your answer
# with `survey.hazards(consistent=True)`. Use lesson 4 to predict what the correction does to
# investment during the talks.

# %% [markdown] tags=["hint"]
# There are two ways not to have left by quarter $T$: the talks are still going on, or they have
# ended in remaining. Add their probabilities.

# %% [markdown] tags=["solution"]
# Talks are still going on with probability $(1-e)^T$. If they have ended, the country has remained
# with probability $n = P(\text{never})$. So
#
# $$P(\text{not left}) = (1-e)^T + [1 - (1-e)^T]\,n \quad\Longrightarrow\quad
#   (1-e)^T = \frac{P(\text{not left}) - n}{1 - n}.$$

# %% tags=["solution"]
corrected = 1 - ((survey.not_left - survey.never) / (100 - survey.never)) ** (1 / survey.quarters)
np.testing.assert_allclose(1 / corrected, survey.hazards(consistent=True).expected_quarters)
Markdown(f"""
The hazard rises from {ends:.1%} to {corrected:.1%}, and the expected length of the talks falls from
{1 / ends:.1f} to {1 / corrected:.1f} quarters. News is nearer, so firms hold back more.
""")

# %% tags=["check"]
check(
    1,
    hazard=100 * corrected,  # the chance that talks end, percent a quarter
)

# %% tags=["slips"]
check.slip("That is section 1's figure, with the slip in it.", hazard=100 * ends)
check.slip(
    "Not all who will remain know it by then. Only talks that have ended count.",
    hazard=100 * (1 - ((survey.not_left - survey.never) / 100) ** (1 / survey.quarters)),
)

# %% [markdown]
# ### Exercise 2. Which horizon?
#
# Suppose that firms reported their sales *after* capital has adjusted. From section 2's exponents,
# predict what happens to the estimated wedges and to long-run GDP. Check with
# `estimate(reading="long_run", starts=30)`. Can the fit tell us which reading is right? What could?

# %% [markdown] tags=["hint"]
# The reported change in sales is the same under both readings, and it is $\tau$ to the power
# `short_run` or `long_run`. Take logs.

# %% tags=["solution"]
patient = estimate(reading="long_run", starts=30)
Markdown(f"""
The same answers need log wedges that are smaller by the factor {short_run / long_run:.2f}, so GDP
should fall by about that fraction of what it did. It changes by
{patient.gdp_long_run.loc["hard", "best"]:.1f}% under hard Brexit, against {hard["best"]:.1f}%.

The losses are {patient.loss:.4f} and {fit.loss:.4f}. One reading is a relabelling of the other, so
no fit can choose between them. The evidence has to come from outside the moments: the wording of
the question, or how the same firms' sales and investment later moved.
""")

# %% tags=["check"]
check(
    2,
    ratio_of_log_wedges=short_run / long_run,  # new over old
    hard_gdp=patient.gdp_long_run.loc["hard", "best"],  # at the best fit, percent
)

# %% tags=["slips"]
check.slip("That is old over new.", ratio_of_log_wedges=long_run / short_run)
check.slip("That is the first reading's.", hard_gdp=hard["best"])

# %% [markdown]
# ### Exercise 3. How little is "little"?
#
# `survey.replace(small_edge=1)` is the same survey with another meaning for "little change".
# With `starts=12`, estimate the shock for edges of 1%, 2% and 4%. Then put the edge back and move
# `large_edge` to 8% and 12%, as if the questionnaire had been printed differently and firms had
# ticked the same boxes. Which of the two exercises is a fair criticism of the estimate?

# %% [markdown] tags=["hint"]
# `estimate(survey.replace(small_edge=1), starts=12).gdp_long_run["best"]` is the first case. Watch
# the loss as well as GDP.

# %% tags=["solution"]
rows = {}
for small, large in [(1, 10), (2, 10), (4, 10), (2, 8), (2, 12)]:
    again = estimate(survey.replace(small_edge=small, large_edge=large), starts=12)
    rows[small, large] = {"loss": again.loss, **again.gdp_long_run["best"]}
pd.DataFrame(rows).T.rename_axis(["small edge", "large edge"]).round(3)

# %% [markdown] tags=["solution"]
# Both edges move the estimates. The first exercise is a fair criticism: the small edge is the
# authors' assumption, and the fit cannot confirm it. The second is fair only in part. Firms saw the
# large edge, and with a different one they would have ticked different boxes. But it does show that
# the model explains "some firms lose more than 10%" by putting every loser at 10%, and so can say
# nothing on how large the large losses are.

# %% tags=["check"]
check(
    3,
    soft_gdp=rows[4, 10]["soft"],  # with a small edge of 4%, at the best fit, percent
)

# %% tags=["slips"]
check.slip("That is with the authors' edge of 2%.", soft_gdp=rows[2, 10]["soft"])

# %% [markdown]
# ### Exercise 4. Bounds without a model
#
# Forget the nine parameters. Using only `survey.hard` and `survey.edges`, find the lowest and the
# highest possible mean change in sales. You will have to assume a limit for the two open bins: try
# 15% and 30%. Is even the sign certain? Propose one more question for the survey.

# %% [markdown] tags=["hint"]
# The mean is lowest when every firm is at the bottom of its bin. `survey.edges` has four edges, so
# add one at each end. `survey.hard` is in percent.

# %% tags=["solution"]
bounds = {}
for limit in (15, 30):
    edges = np.array([-limit, *survey.edges, limit])
    bounds[limit] = np.array([edges[:-1], edges[1:]]) @ survey.hard / 100

sign = "is not" if bounds[15][1] > 0 else "is"
Markdown(f"""
Put everyone at the bottom of their bin, and then at the top. With a limit of 15% the mean lies
between {bounds[15][0]:+.1f}% and {bounds[15][1]:+.1f}%; with 30%, between {bounds[30][0]:+.1f}% and
{bounds[30][1]:+.1f}%. So the sign {sign} settled by the histogram alone. Whatever is narrower than
these bounds was supplied by assumptions, or by the two other moments.

The most useful question would ask for a number: "by what percentage do you expect your sales to
differ, five years after a hard Brexit?" It gives the mean, and fixes the horizon too.
""")

# %% tags=["check"]
check(
    4,
    lowest=bounds[15][0],  # mean change in sales with a limit of 15%, percent
    highest=bounds[15][1],  # the same
)

# %% tags=["slips"]
check.slip("That puts firms in the middle of their bins.", lowest=bounds[15].mean())

# %% [markdown]
# ## Reading
#
# - Faccini and Palombo (2020), "News Uncertainty in Brexit UK", sections 3.0.2 and 3.0.3 and
#   Table 1, from which the survey's figures are taken.
