# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A fourth model, held to the contract
#
# A model is any object with a `name` and a `solve(scenario)` that returns the common dataset. There
# is nothing to inherit or register. Here we write one in sixty lines, compare it with the other
# three, and let the contract find two bugs that a comparison would not show.
#
# If an import below fails, run `pip install ".[course]"` in a clone of brexitlab.

# %%
from dataclasses import dataclass

import numpy as np
import pandas as pd
from IPython.display import Markdown

import brexitlab as bl
from brexitlab.gvc import GVC
from brexitlab.present import plots
from brexitlab.present.course.classroom import real_table
from brexitlab.testing import assert_contract
from brexitlab.trade_costs import average_costs, runnable

table = real_table("wiod_small:2011")  # bl.read_table, but offline it gives the built-in table
regions = [code for code in ("IRL",) if code in table.regions]

# %% [markdown]
# ## The economics
#
# Our model is the back of an envelope, with a lag. Wages do not move. A region that spends a share
# $m_j$ of its GDP on imports from $j$ loses the iceberg cost $\xi_j$ on all of them, and a triangle
# from the tariff $\tau_j$, where $\varepsilon$ is the trade elasticity:
#
# $$g^* = -\sum_j m_j \big(\xi_j + \tfrac12\,\varepsilon\,\tau_j^2\big).$$
#
# Contracts take time to expire, so each year GDP closes a part $\lambda$ of its gap to $g^*$.
# Nobody looks ahead or minds risk, so uncertainty costs nothing.
#
# ## The code
#
# Three things do the bookkeeping. `average_costs` puts any scenario's barriers on any table.
# `scenario.calendar()` gives the states along the history to each outcome. `build_result` labels
# the arrays, records how they were made, and fills what we leave out with NaN.


# %%
@dataclass(frozen=True)
class Envelope:
    table: bl.Table
    trade_elasticity: float = 4.0
    speed: float = 0.3
    regions: tuple = ()
    name = "envelope"

    def effects(self, scenario, apart=()):
        """Percent changes from the start state, by state and region, and what was approximated."""
        costs = average_costs(scenario, self.table, apart=apart)
        world = self.table.aggregate(regions=costs.members, sectors="all")
        shares = (world.intermediate + world.final_by_region).T / world.value_added[:, None]
        order = [world.regions.index(region) for region in costs.regions]
        imports = shares[np.ix_(order, order)]

        def loss(state):
            triangle = self.trade_elasticity * costs.tariff[state] ** 2 / 2
            return 100 * (imports * (costs.iceberg[state] + triangle)).sum(axis=1)

        changes = [loss(scenario.start) - loss(state) for state in scenario.states]
        return pd.DataFrame(changes, columns=costs.regions), costs.notes

    def targets(self, long_run, calendar, outcome):
        """Where GDP is heading, by year and region."""
        return long_run[calendar.history(outcome, len(calendar.years))]

    def path(self, targets):
        gdp = [np.zeros(targets.shape[1])]
        for target in targets:
            gdp.append(gdp[-1] + self.speed * (target - gdp[-1]))
        return np.transpose(gdp[1:])

    def solve(self, scenario):
        scenario, left_out = runnable(scenario, self.table)  # outcomes that need absent countries
        calendar = scenario.calendar()
        groups, notes = self.effects(scenario)  # the partner and ROW are reported whole
        every = groups.join(self.effects(scenario, self.regions)[0][list(self.regions)])
        long_run = every.to_numpy()
        ends = long_run[[calendar.states.index(outcome) for outcome in calendar.outcomes]]
        paths = [self.path(self.targets(long_run, calendar, name)) for name in calendar.outcomes]
        return bl.build_result(
            self.name,
            scenario,
            {
                "welfare_long_run": ends,
                "gdp_long_run": ends,
                "gdp": paths,
                "uncertainty_realised": np.zeros_like(ends),
            },
            regions=list(every.columns),
            parameters={"trade_elasticity": self.trade_elasticity, "speed": self.speed},
            table=self.table,
            notes=[*left_out, *notes, "Wages are fixed, so importers bear the barriers."],
        )


# %% [markdown]
# ## Beside the other three

# %%
blocs = table.aggregate(regions=["GBR", *regions, "EU27"], sectors="goods_services")
scenario = bl.load_scenario("steinberg2017")
models = ["gvc", "trade_dsge", "firms", Envelope(blocs, regions=tuple(regions))]
comparison = bl.compare(scenario, models, table=blocs, regions=regions)
plots.winners_and_losers(comparison)

# %%
plots.paths(comparison, "gdp", outcomes=["soft", "hard"], until=2040)

# %% [markdown]
# ## The contract
#
# Some things must be true of any model, whatever its equations. `assert_contract` checks the form
# of the result, saves and loads it, and then solves again on altered scenarios:
#
# - no shock, no change;
# - histories agree until they part;
# - a certain future has no cost of uncertainty;
# - the names and order of states do not matter;
# - splitting a state into two equal ones changes nothing;
# - nothing moves before the announcement, whenever it comes.
#
# It is silent when all hold. Try scenarios of different shapes: these have a tree of beliefs,
# quarterly dates, and a start that already has barriers.

# %%
world = table.around("GBR", "EU27").aggregate(sectors="goods_services")
for name in ["steinberg2017", "tca", "steinberg2017_reform3"]:
    assert_contract(Envelope(world), bl.load_scenario(name))

# %% [markdown]
# Now for two plausible mistakes. The first lets firms adjust a year ahead, by reading next year's
# state off the history. The second has a date written into it. Both have exactly the right long
# run, and the second gives exactly the right paths on this scenario too.


# %%
class Clairvoyant(Envelope):
    def targets(self, long_run, calendar, outcome):
        return long_run[calendar.history(outcome, len(calendar.years) + 1)[1:]]


class Dated(Envelope):
    def targets(self, long_run, calendar, outcome):
        after_brexit = np.array(calendar.years) >= 2019
        return np.outer(after_brexit, long_run[calendar.states.index(outcome)])


for mistaken in (Clairvoyant, Dated):
    try:
        assert_contract(mistaken(world), scenario)
    except AssertionError as error:
        print(f"{mistaken.__name__}: {error}")
    else:
        raise RuntimeError(f"The contract missed the mistake in {mistaken.__name__}.")

# %% [markdown]
# ## A test of the economics
#
# The contract cannot know whether our equation is right. For that we need a second route to the
# same answer. Terms of trade only move losses between regions, so for a small iceberg cost the loss
# to the *world* must be the same in the envelope as in `gvc`.

# %%
balanced = world.balance()
tiny = scenario.scaled(0.001)
results = bl.compare(tiny, [GVC(balanced), Envelope(balanced)]).sel(outcome="soft")
gdp = balanced.aggregate(sectors="all").value_added
exact, envelope = results["welfare_long_run"].to_numpy() @ gdp
np.testing.assert_allclose(envelope, exact, rtol=1e-3)

full_size = comparison["welfare_long_run"].sel(outcome="hard", region="GBR").to_series()
Markdown(f"""
For a tiny shock the ratio of the two world losses is {envelope / exact:.4f}. For the UK under the
full hard Brexit the envelope gives {full_size["envelope"]:.2f}% and `gvc` {full_size["gvc"]:.2f}%.
The difference is the terms of trade, and the switching that a first-order formula leaves out.
""")

# %% [markdown]
# ## In a test suite
#
# With the `testing` extra, Hypothesis invents the tables and scenarios, and shrinks any failure to
# the smallest case that shows it:
#
# ```text
# from hypothesis import given
# from brexitlab.testing import assert_contract, scenarios, tables
#
# @given(tables(), scenarios())
# def test_envelope(table, scenario):
#     assert_contract(Envelope(table), scenario)
# ```
