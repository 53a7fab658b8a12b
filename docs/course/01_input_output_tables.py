# %% [markdown]
# # Lesson 1. Input-output tables, and where the UK sits in value chains
#
# A car leaves Sunderland for Spain. Customs record its whole price as a British export, though the
# gearbox came from Japan, the steel from Germany and the insurance from London. If a new border
# stops that sale, who loses income? Trade statistics cannot say. An input-output table can, and
# every trade model in this course starts from one.
#
# **By the end you will be able to**
#
# - read a world input-output table along its rows and down its columns;
# - derive the Leontief inverse, and use it to find whose value added is in an export;
# - measure how far a sector stands from the final consumer;
# - balance a table by RAS, and say what that does to the data.
#
# You need matrix multiplication, the sum of a geometric series, and lesson 0.

# %% [markdown] tags=["lecturer"]
# > **Teaching notes.** Sections 1 to 5 take about 10, 15, 10, 20 and 10 minutes, which leaves 25
# > for exercises 1 and 2. Set 3 and 4 as homework. Put the small table on the board and have the
# > class find value added before any code runs. The usual slip is to divide by the row's output
# > when forming $A$; it is worth letting it happen, since section 3 needs exactly that matrix.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown

import brexitlab as bl
from brexitlab.present import plots
from brexitlab.present.course.checks import Checker
from brexitlab.present.course.classroom import begin, find_sector, real_table
from brexitlab.present.sliders import interact, slider
from brexitlab.tables import ras
from brexitlab.tables.regions import region_name

begin()
table = real_table("wiod_small:2011")  # half a megabyte, fetched once; or bl.read_table("mine.csv")

# %% [markdown]
# ## 1. The smallest world table
#
# Two countries make one product each. The numbers are invented.
#
# | sold by | inputs, Home | inputs, Abroad | final use, Home | final use, Abroad | output |
# | --- | --: | --: | --: | --: | --: |
# | Home | 30 | 20 | 30 | 20 | 100 |
# | Abroad | 10 | 60 | 20 | 110 | 200 |
#
# **A row says where a product goes**: to firms as an input (the block $Z$), or to households,
# governments and investors (the block $F$). **A column says what a buyer bought.** What a producer
# has left after paying for inputs is its *value added*: wages and profits, which add up to GDP.
#
# $$x_i = \sum_j Z_{ij} + \sum_j F_{ij}, \qquad \mathrm{VA}_j = x_j - \sum_i Z_{ij}.$$
#
# **Predict.** What is Home's GDP? Does it run a trade surplus?

# %%
countries = ["HOME", "ABROAD"]
Z = np.array([[30.0, 20.0], [10.0, 60.0]])
F = np.array([[30.0, 20.0], [20.0, 110.0]])

output = Z.sum(axis=1) + F.sum(axis=1)
value_added = output - Z.sum(axis=0)
spending = F.sum(axis=0)
exports = np.array([Z[0, 1] + F[0, 1], Z[1, 0] + F[1, 0]])
surplus = exports - exports[::-1]

pd.DataFrame(
    {"GDP": value_added, "spending": spending, "exports": exports, "surplus": surplus}, countries
)

# %% [markdown]
# In any table, GDP less spending equals the trade surplus. That identity returns in section 5.
#
# ## 2. The Leontief inverse
#
# Divide each column of $Z$ by the buyer's output. $A_{ij} = Z_{ij}/x_j$ is then a recipe: the input
# from $i$ in one pound's worth of $j$. With $f$ for total final demand, the rows of the table say
#
# $$x = Ax + f \quad\Longrightarrow\quad x = (I - A)^{-1} f = (I + A + A^2 + \dots)\,f = Bf.$$
#
# Read the series aloud. To deliver $f$ you must make $f$, and its inputs $Af$, and their inputs
# $A^2 f$, and so on. It converges because every producer adds some value, so each column of $A$
# sums to less than one. With two countries we can invert by hand:
#
# $$B = \frac{1}{(1 - A_{11})(1 - A_{22}) - A_{12}A_{21}}
#   \begin{pmatrix} 1 - A_{22} & A_{12} \\ A_{21} & 1 - A_{11} \end{pmatrix}.$$

# %%
A = Z / output
determinant = (1 - A[0, 0]) * (1 - A[1, 1]) - A[0, 1] * A[1, 0]
B = np.array([[1 - A[1, 1], A[0, 1]], [A[1, 0], 1 - A[0, 0]]]) / determinant

np.testing.assert_allclose(B @ F.sum(axis=1), output)  # silence means that they agree
pd.DataFrame(B, countries, countries).round(3)

# %% [markdown]
# $B$ counts output, and so counts the steel again inside the gearbox and again inside the car.
# Income is counted only once. Let $v_i$ be value added per pound of output. Then $v_i B_{ij}$ is
# **the income earned in $i$ from one pound of $j$'s product**. These shares add up to one: the
# row vector $v$ is $\mathbf{1}'(I - A)$, so $vB = \mathbf{1}'$. Every pound ends in a pocket.
#
# The foreign share in a country's exports is called its *backward participation* in value chains.
# We work it out, and then ask the library.

# %%
v = value_added / output
earned = v[:, None] * B  # row: who earns it; column: whose product was bought
backward = np.array([earned[1, 0], earned[0, 1]])

toy = bl.Table(Z, F, regions=countries, sectors=["goods"])
toy_measures = bl.measures(toy)
np.testing.assert_allclose(backward, toy_measures["backward_participation"])

Markdown(f"""
Home's firms spend {A[1, 0]:.1%} of their revenue on imported inputs, but {backward[0]:.1%} of the
value of Home's exports is earned abroad. Home's suppliers import too, which raises the share.
Some of what is imported was first made at Home, which lowers it.
""")

# %% [markdown]
# The picture follows one pound of Home's product back through its suppliers. Round 0 is the firm
# that sold it, round 1 that firm's suppliers, and so on.
#
# **Predict.** Leave imported inputs alone and raise *domestic* inputs. Does the foreign share move?


# %%
@interact(
    domestic_inputs=slider("Domestic inputs, % of Home's output", 30, 0, 50, 5),
    imported_inputs=slider("Imported inputs, % of Home's output", 10, 0, 45, 5),
)
def follow_a_pound(domestic_inputs, imported_inputs):
    recipes = A.copy()
    recipes[:, 0] = domestic_inputs / 100, imported_inputs / 100
    adds = 1 - recipes.sum(axis=0)
    rounds = [100 * adds * np.linalg.matrix_power(recipes, n)[:, 0] for n in range(8)]
    foreign = adds[1] * np.linalg.inv(np.eye(2) - recipes)[1, 0]
    ax = pd.DataFrame(rounds, columns=["Home", "Abroad"]).plot.bar(stacked=True, rot=0)
    ax.set(xlabel="Round of suppliers", ylabel="Pence earned", ylim=(0, 100))
    ax.set_title(f"In all, {100 * foreign:.1f} pence in the pound are earned abroad")


# %% [markdown] tags=["reveal"]
# It rises. Each domestic supplier imports too, so the longer the chain at home, the more often the
# pound has a chance to leak abroad.

# %% [markdown]
# ## 3. Upstream and downstream
#
# Ore is many steps from a consumer; a haircut is one. *Upstreamness* $U_i$ is the average number of
# steps. Whatever $i$ sells takes one step, and the share $Z_{ij}/x_i$ that goes to $j$ still has
# all of $j$'s steps ahead of it. *Downstreamness* $D_j$ looks the other way, back to labour and
# capital:
#
# $$U_i = 1 + \sum_j \frac{Z_{ij}}{x_i}\,U_j, \qquad D_j = 1 + \sum_i \frac{Z_{ij}}{x_j}\,D_i.$$
#
# Both are linear systems. Note whose output is in the denominator.

# %%
upstreamness = np.linalg.solve(np.eye(2) - Z / output[:, None], np.ones(2))
downstreamness = np.linalg.solve(np.eye(2) - A.T, np.ones(2))

np.testing.assert_allclose(upstreamness, toy_measures["upstreamness"].squeeze())
np.testing.assert_allclose(downstreamness, toy_measures["downstreamness"].squeeze())
pd.DataFrame({"upstreamness": upstreamness, "downstreamness": downstreamness}, countries).round(2)

# %% [markdown]
# They are not opposites. A refinery, in the middle of a long chain, scores high on both.
#
# ## 4. The real table
#
# Now the table that the first cell read. The World Input-Output Database (WIOD) has 1,435 rows, and
# the built-in table is a summary of it by Steinberg (2017). To read either, we add it up to the UK,
# the EU and the rest of the world (ROW), and to goods and services. Flows are shown as percentages
# of UK GDP.

# %%
world = table.around("GBR", "EU27").aggregate(sectors="goods_services")
is_uk = np.repeat(np.array(world.regions) == "GBR", len(world.sectors))
uk_gdp = world.value_added[is_uk].sum()

flows = pd.DataFrame(
    np.hstack([world.intermediate, world.final_by_region]),
    index=world.labels,
    columns=[*world.labels, *(f"{region} final" for region in world.regions)],
)
(100 * flows / uk_gdp).round(1)

# %% [markdown]
# Find the UK's exports to the EU: which cells are they? How much of them goes to firms?
#
# **Predict.** Do goods or services make up more of the UK's exports? And which *earn* more of them?

# %%
chains = bl.measures(world, by_origin_sector=True)
gross = chains["gross_exports"].sel(region="GBR")
origins = chains["value_added_in_exports"].sel(region="GBR").sum("sector")
at_home, abroad = origins.sel(origin="GBR"), origins.drop_sel(origin="GBR").sum("origin_sector")

views = pd.DataFrame(
    {
        "Who earns it": pd.concat([at_home.to_series().add_prefix("UK "), abroad.to_series()]),
        "Who ships it": gross.to_series().add_prefix("UK "),
    }
)
shares = (views / views.sum()).fillna(0)
ax = (100 * shares.T).plot.barh(stacked=True, figsize=(7, 2.6), xlim=(0, 100))
ax.set(title="Two views of the UK's exports", xlabel="Percent of gross exports")
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
plt.show()

services = shares.loc["UK services"]
uk = chains.sel(region="GBR")
Markdown(f"""
UK services ship {services["Who ships it"]:.0%} of the country's exports and earn
{services["Who earns it"]:.0%} of their value, part of it by supplying the factories. So a barrier
to goods is also a barrier to services.

Foreigners earn {uk["backward_participation"]:.0%} of UK exports (backward participation). UK value
added in *other* regions' exports comes to {uk["forward_participation"]:.0%} of UK exports (forward
participation). Both parts cross a border at least twice, and can meet a barrier each time.
(Borders inside the EU and ROW are not counted here. The maps below count all that the table has.)
""")

# %% [markdown]
# ### The car, and the bank
#
# Back to the car from Sunderland. The same matrix $vB$, with all the rows that the table has, says
# who earns its price. And it finds the exports of a sector that ships little itself.
#
# **Predict.** Of £100 of UK vehicle exports, how much is earned by the UK industry that ships them?

# %%
names = dict(zip(table.sectors, table.sector_names, strict=True))
cars = find_sector(table, "transport equipment", "motor vehicles", otherwise="goods")
finance = find_sector(table, "financ", otherwise="services")

detailed = bl.measures(table, by_origin_sector=True)
earners = detailed["value_added_in_exports"].sel(region="GBR")  # by origin, its sector, and export
in_a_car = 100 * earners.sel(sector=cars) / earners.sel(sector=cars).sum()

by_country = in_a_car.sum("origin_sector").to_series().rename(region_name)
by_itself = in_a_car.sel(origin="GBR", origin_sector=cars).item()
foreign = by_country.drop(region_name("GBR")).sort_values(ascending=False)
pockets = {
    f"UK {names[cars].lower()}": by_itself,
    "Other UK sectors": by_country[region_name("GBR")] - by_itself,
    **foreign.iloc[:6],
}
if len(foreign) > 6:
    pockets["All other countries"] = foreign.iloc[6:].sum()
ax = pd.Series(pockets).iloc[::-1].plot.barh(xlabel="Pounds")
ax.bar_label(ax.containers[0], fmt="%.1f", padding=3)
ax.margins(x=0.1)
ax.set_title(f"Who earns £100 of UK exports of {names[cars].lower()}")
plt.show()

banks = earners.sel(origin="GBR", origin_sector=finance)  # by the sector whose exports carry it
Markdown(f"""
{"" if len(names) > 2 else "*This table has no vehicles or banks, so goods and services stand in.*"}

UK {names[cars].lower()} keeps £{by_itself:.0f} of each £100 that it exports, and
£{foreign.sum():.0f} is earned abroad. Of what UK {names[finance].lower()} earns from exports,
{1 - banks.sel(sector=finance) / banks.sum():.0%} leaves the country inside other sectors' products.
""")

# %% [markdown]
# ### Who lives off British demand?
#
# Section 2's formula takes any final demand. Give it the UK's alone, and $vBf$ is the income, in
# each country, that British shoppers pay for.
#
# **Predict.** Who has the larger share of GDP at stake, Germany or Ireland? By how much?

# %%
world_recipes = table.intermediate / np.maximum(table.sales, 1e-9)  # some sectors make nothing
uk_demand = table.final_by_region[:, table.regions.index("GBR")]
made = np.linalg.solve(np.eye(len(world_recipes)) - world_recipes, uk_demand)
paid = (1 - world_recipes.sum(axis=0)) * made
np.testing.assert_allclose(paid.sum(), uk_demand.sum())  # every pound ends in a pocket

owner = np.repeat(table.regions, len(table.sectors))
totals = pd.DataFrame({"paid": paid, "gdp": table.value_added}).groupby(owner).sum().drop("GBR")
exposure = (100 * totals["paid"] / totals["gdp"]).sort_values()
ax = exposure.iloc[-12:].rename(region_name).plot.barh(xlabel="Percent of GDP")
ax.set_title("Income that UK final demand pays for")
plt.show()

Markdown(
    f"""UK demand pays for {exposure["IRL"]:.1f}% of Ireland's GDP and {exposure["DEU"]:.1f}% of
Germany's. Yet in money Germany earns {totals["paid"]["DEU"] / totals["paid"]["IRL"]:.1f} times as
much from it. Small neighbours are the most exposed, and large ones have the most to lose."""
    if {"IRL", "DEU"} <= set(table.regions)
    else f"""This table cannot tell Germany from Ireland. Of its regions,
{region_name(exposure.idxmax())} is the most exposed, at {exposure.max():.1f}% of GDP. An average
over many countries hides how much more a small neighbour has at stake."""
)

# %% [markdown]
# ### Positions in the chain
#
# Last, the library's two maps. The first has a dot for each region. To the right are those that
# assemble imported parts, and at the top those whose products others export again. The second has a
# dot for each UK sector, placed by section 3's two measures.

# %%
plots.value_chains(detailed, by="region")

# %%
plots.value_chains(detailed, by="sector", region="GBR")

# %%
assembling = detailed["backward_participation"].to_series().rename(region_name)
steps = detailed["upstreamness"].sel(region="GBR").to_series().rename(names)
Markdown(f"""
Of the {len(assembling)} regions, {assembling.idxmax()} has the most foreign value added in its
exports ({assembling.max():.0%}) and {assembling.idxmin()} the least ({assembling.min():.0%}). Large
economies, and those that export raw materials, tend to need few foreign inputs. Of the UK's
{len(steps)} sectors, *{steps.idxmax().lower()}* is furthest from the consumer, at {steps.max():.1f}
steps, and *{steps.idxmin().lower()}* nearest, at {steps.min():.1f}.
""")

# %% [markdown]
# ## 5. Balancing a table: RAS
#
# In section 1 Home spent less than it earned. A model of the long run often needs each country to
# spend exactly its income. So we want the table *nearest* to the data in which
#
# - each row still adds up to that producer's output;
# - each producer still buys the same total of inputs, and so keeps its value added;
# - each country's final demand equals its value added.
#
# RAS finds it with nothing but multiplication. Scale each row to its target. That spoils the
# columns, so scale each column to its target. That spoils the rows, but by less. Repeat. The limit
# has the form $r_i M_{ij} s_j$, which is where the name comes from, and among all tables with the
# right totals it minimises the relative entropy $\sum_{ij} M'_{ij} \ln (M'_{ij}/M_{ij})$.

# %%
data = np.hstack([Z, F])
row_targets = output
column_targets = np.concatenate([Z.sum(axis=0), value_added])

balanced, errors = data.copy(), []
for _ in range(16):
    balanced *= (row_targets / balanced.sum(axis=1))[:, None]
    balanced *= column_targets / balanced.sum(axis=0)
    errors.append(abs(balanced.sum(axis=1) - row_targets).max())

np.testing.assert_allclose(balanced, ras(data, row_targets, column_targets), rtol=1e-6)
np.testing.assert_allclose(balanced[:, :2], toy.balance().intermediate, rtol=1e-6)

plt.semilogy(range(1, len(errors) + 1), errors, marker="o")
plt.gca().set(title="RAS converges geometrically", xlabel="Pass", ylabel="Largest error in a row")
plt.show()
uses = ["inputs, Home", "inputs, Abroad", "final use, Home", "final use, Abroad"]
pd.DataFrame(balanced, countries, uses).round(1)

# %% [markdown]
# Check that Home's exports now equal its imports. Then see what the same step does to the real
# table: the percentage change in each cell.

# %%
adjusted = world.balance()
moved = 100 * (np.hstack([adjusted.intermediate, adjusted.final_by_region]) / flows - 1)
moved.round(1)

# %%
seller, buyer = moved.abs().stack().idxmax()
Markdown(f"""
The cell that moves most is the sale from `{seller}` to `{buyer}`, by
{moved.loc[seller, buyer]:+.1f}%. Balancing is a modelling assumption, not housekeeping, and the
library lists it in the notes under every result that rests on it.
""")

# %% [markdown]
# ## What to take away
#
# - Gross exports are not income. $vB$ turns one into the other.
# - A sector can depend on a market to which it ships nothing.
# - All this is accounting: recipes are fixed and prices play no part. It tells us who is
#   *exposed* to a border, not what they will *lose*. For that, buyers must be able to switch, which
#   is lesson 2.
#
# ## Exercises

# %% tags=["checker"]
check = Checker(1, globals())

# %% [markdown]
# ### Exercise 1. How much UK income depends on the EU?
#
# Use `world.intermediate`, `world.final_by_region`, `world.sales` and the mask `is_uk`.
#
# 1. Find the UK's gross exports to the EU as a share of UK GDP.
# 2. Find the UK value added that ends up in the EU's final demand, by any route.
# 3. A campaigner says that the second figure is "what Brexit puts at risk". Give one reason why the
#    loss should be much smaller, and one channel that the figure leaves out.

# %% [markdown] tags=["hint"]
# For part 1, add up the UK rows of the EU's columns, in both blocks. For part 2, follow "Who lives
# off British demand?" with the EU's column of `world.final_by_region`.

# %% tags=["solution"]
is_eu = np.repeat(np.array(world.regions) == "EU27", len(world.sectors))
eu_demand = world.final_by_region[:, world.regions.index("EU27")]
shipped = world.intermediate[is_uk][:, is_eu].sum() + eu_demand[is_uk].sum()

recipes = world.intermediate / world.sales
needed = np.linalg.solve(np.eye(len(recipes)) - recipes, eu_demand)
income = ((1 - recipes.sum(axis=0)) * needed)[is_uk].sum()

Markdown(f"""
Gross exports to the EU are {shipped / uk_gdp:.1%} of UK GDP. The UK income that EU final demand
pays for is {income / uk_gdp:.1%}. The second figure drops foreign inputs and whatever the EU passes
on to others, and adds what reaches the EU through third countries.

It is the loss only if the EU stopped buying altogether *and* the workers concerned never worked
again. A barrier stops part of the trade, and labour moves to its next best use, so only the
difference is lost. On the other hand the figure ignores imports: dearer inputs and dearer shopping.
""")

# %% tags=["check"]
check(
    1,
    gross_exports=100 * shipped / uk_gdp,  # percent of UK GDP
    income=100 * income / uk_gdp,  # percent of UK GDP
)

# %% tags=["slips"]
check.slip(
    "That is final use alone. The EU's firms buy too.",
    gross_exports=100 * eu_demand[is_uk].sum() / uk_gdp,
)
check.slip(
    "That is output. Multiply by value added per pound.", income=100 * needed[is_uk].sum() / uk_gdp
)

# %% [markdown]
# ### Exercise 2. The world is as far upstream as it is downstream
#
# Show that $\sum_i x_i U_i = \sum_j x_j D_j$ in any world table. Check it with `chains["output"]`,
# `chains["upstreamness"]` and `chains["downstreamness"]`, and find the UK's mean upstreamness. Why
# need it not hold for the UK alone?

# %% [markdown] tags=["hint"]
# Write both sums with $B$. For the first, multiply the equation for $U_i$ by $x_i$.

# %% [markdown] tags=["solution"]
# Multiply the equation for $U_i$ by $x_i$: $x_i U_i = x_i + \sum_j A_{ij}\,x_j U_j$. So the vector
# of $x_i U_i$ is $Bx$, and its sum is $\mathbf{1}'Bx$. The equation for $D$ is
# $D' = \mathbf{1}' + D'A$, so $D' = \mathbf{1}'B$ and $D'x = \mathbf{1}'Bx$ as well.
#
# Both count the same chains, from opposite ends. One country can specialise in the early or the
# late links of those chains, so its own two averages may differ.

# %% tags=["solution"]
stages = chains[["upstreamness", "downstreamness"]].weighted(chains["output"])
np.testing.assert_allclose(stages.mean()["upstreamness"], stages.mean()["downstreamness"])
averages = stages.mean("sector").to_pandas()
averages.loc["World"] = stages.mean().to_pandas()
averages.round(3)

# %% tags=["check"]
check(
    2,
    uk_upstreamness=averages.loc["GBR", "upstreamness"],  # weighted by output
)

# %% tags=["slips"]
check.slip("That is a plain mean. Weight by output.", uk_upstreamness=uk["upstreamness"].mean())

# %% [markdown]
# ### Exercise 3. What aggregation hides
#
# Find the UK's backward participation in `world`, and again after `.aggregate(sectors="all")`. Then
# find each UK sector's imported inputs per pound of output, and its exports per pound of output.
# Use them to explain the gap. What would you expect if we could split sectors into firms?

# %% [markdown] tags=["hint"]
# `bl.measures(...)["backward_participation"]` is a fraction. Imported inputs are the block of
# `world.intermediate` with foreign rows and UK columns.

# %% tags=["solution"]
two_sectors, one_sector = (
    bl.measures(version)["backward_participation"].sel(region="GBR").item()
    for version in (world, world.aggregate(sectors="all"))
)
importing = world.intermediate[~is_uk][:, is_uk].sum(axis=0) / world.sales[is_uk]
exporting = gross.values / world.sales[is_uk]
importer, exporter = world.sectors[importing.argmax()], world.sectors[exporting.argmax()]

Markdown(f"""
Backward participation is {two_sectors:.1%} with two sectors and {one_sector:.1%} with one. The
heavier user of imported inputs is {importer} ({importing.max():.0%} of output against
{importing.min():.0%}), and the heavier exporter is {exporter} ({exporting.max():.0%} against
{exporting.min():.0%}).

One sector means one recipe, so exports are assumed to be made like the average product. Whenever
those who export most also import most, that understates the foreign share. Exporting firms tend to
import more than their neighbours, so even a detailed table is likely to understate it.
""")

# %% tags=["check"]
check(
    3,
    two_sectors=100 * two_sectors,  # UK backward participation, percent
    one_sector=100 * one_sector,  # the same
)

# %% tags=["slips"]
check.slip("That is with two sectors.", one_sector=100 * two_sectors)

# %% [markdown]
# ### Exercise 4. When RAS cannot work
#
# Take the matrix `[[1, 1], [0, 1]]`, with row targets `[1, 9]` and column targets `[5, 5]`. Both
# add up to 10. Run fifty passes of the loop in section 5 and look at the row totals. Explain what
# you see, then call `ras` and read its message. What is the smallest change to the *matrix* that
# makes the problem solvable?

# %% [markdown] tags=["hint"]
# Which cells can supply the first column, and how much has their row to give?

# %% tags=["solution"]
stuck, rows, columns = np.array([[1.0, 1.0], [0.0, 1.0]]), np.array([1, 9]), np.array([5, 5])
attempt = stuck.copy()
for _ in range(50):
    attempt *= (rows / attempt.sum(axis=1))[:, None]
    attempt *= columns / attempt.sum(axis=0)
print("Row totals after fifty passes:", attempt.sum(axis=1).round(3))

try:
    ras(stuck, rows, columns)
except bl.InputError as error:
    print(error)

ras(np.array([[1.0, 1.0], [0.001, 1.0]]), rows, columns).round(3)

# %% [markdown] tags=["solution"]
# Scaling never fills a zero. The first column must therefore get all of its 5 from the first row,
# which has only 1 to give, and the loop swings between two tables for ever. Any positive number in
# the empty cell makes the problem solvable, but look at what happens to it: a flow that was next to
# nothing in the data becomes one of the largest. A table can balance and still be fiction.

# %% tags=["check"]
check(
    4,
    first_row_total=attempt[0].sum(),  # after fifty passes, each ending with the columns
)

# %% tags=["slips"]
check.slip("That is just after the rows are scaled. End with the columns.", first_row_total=1)

# %% [markdown]
# ## Reading
#
# - Timmer, Dietzenbacher, Los, Stehrer and de Vries (2015), "An Illustrated User Guide to the World
#   Input-Output Database: the Case of Global Automotive Production", *Review of International
#   Economics* 23(3), 575-605.
# - Antràs, Chor, Fally and Hillberry (2012), "Measuring the Upstreamness of Production and Trade
#   Flows", *American Economic Review* 102(3), 412-416.
# - Siameh (2022), "Brexit and Global Value Chains: Beyond the UK and the EU", section 5.1.
# - Steinberg (2017), "Brexit and the Macroeconomic Impact of Trade Policy Uncertainty", Tables 3
#   and A3.
