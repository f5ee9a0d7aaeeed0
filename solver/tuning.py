"""The searches' tuned numbers. None can make an answer wrong, only slower or less well proved.

They were chosen on Vancouver, London and the Holmberg and Yang sets: see docs/benchmarks.md. A
"share" is of the time left, counting at most `SHARE_OF_SECONDS` of it.
"""

SHARE_OF_SECONDS = 60

# Which search a case gets, in pairs of a bundle and a garage
#: Up to this many route-garage pairs, a proof comes in seconds.
SMALL_CASE_PAIRS = 3000
#: In the first, fractional model, and in the one that seeks a proof.
FIRST_MODEL_PAIRS = 12_000
PROOF_MODEL_PAIRS = 30_000
LAST_MODEL_PAIRS = 300_000
FEWEST_CHOICES = 4
#: Up to this many, a proof of the unsplit plan is worth seeking from the start.
PROVABLE_PAIRS = 8_000
#: With no more sites than this, HiGHS assigns all the routes better than a few garages at a time.
FEW_SITES = 20

# The model
#: A bundle is tied directly to the opening of this many of its cheapest garages. The size
#: limits imply every such tie, so these only tighten the bound, and far garages add little.
TIED_GARAGES = 12

# The order of work
#: A nearly best plan to start from makes a small case's proof several times faster.
WARM_UP_ROUNDS = 8
WARM_UP_SHARE = 0.1
#: Rounding gets a second for so many bundles, and at least this long.
BUNDLES_ROUNDED_A_SECOND = 200
ROUNDING_SECONDS = 3
SPLIT_SITES_SHARE = 0.3
WAIT_FOR_A_PLAN_SHARE = 0.15
LAGRANGE_SHARE = 0.3
#: Among many sites: the steps after which the knapsacks' own sites and routes are tried, the room
#: to spare on those sites, and the share of the time for filling them.
GUIDING_STEPS, GUIDED_SLACK, GUIDED_SHARE = 250, 0.002, 0.25
GUIDED_REGRET_QUANTILE = 0.003
#: Improving soon stops paying, so time beyond this goes to the proof.
IMPROVING_SECONDS = 60
IMPROVING_TURN_SECONDS = 2
#: A split plan that has stood this long is worth repairing before its search ends.
STEADY_SECONDS = 1.5

# Choosing sites
NEAREST_SITES = (8, 32)
#: The room, beyond what is needed, that is tried in turn for a first set of sites.
START_SLACKS = (0, 0.1, 1)
SPLIT_DESCENT_SHARE = 0.2
#: For many sites, and for few.
DESCENT_SHARES = (0.1, 0.25)
FIRST_SET_SHARES = (0.45, 0.1)
WIDENING_SHARE = 0.3
#: Looking for sets of sites and assigning routes to them take turns.
TURN_SECONDS = 1
#: Sets this close to the best are priced too: one of them may suit whole routes better.
NEAR_BEST = 0.004
#: Of all the sets kept, in bundle-garage pairs.
PAIRS_KEPT = 2_000_000
MOST_PAIRED_SITES = 70

# Assigning routes to one set of sites
FIRST_TRY_SECONDS = 0.5
TRY_GROWTH = 3
ROUNDING_SHARE = 0.4
#: Of guided local search: for many sites, and for few.
ROUNDING_ROUNDS = (100, 8)
#: Garages that a bundle is always offered, and that it is offered if they could pay.
SURE_CHOICES, POSSIBLE_CHOICES = 3, 10
SPLIT_SET_SECONDS = 3
#: First moves that are tried when a rounded plan is mended.
MENDING_OPENINGS = 30
#: Another scenario's plan is mended with this much room to spare, in at most so long.
MENDING_SLACK, MENDING_SECONDS = 0.03, 0.4

# Guided local search
LOCAL_CHOICES = 7
#: Swaps grow with the square of a garage's routes; with more than this, moves alone do well.
MOST_ROUTES_TO_SWAP = 25
#: A garage's charge starts at this share of the typical regret, rises while it is out of limits,
#: and is cut after each round.
FIRST_CHARGE, CHARGE_RISE, CHARGE_CUT = 0.3, 1.2, 0.35
#: A round with more steps than this for each bundle, or in all, is not going to bring a plan.
STEPS_A_BUNDLE, MOST_ROUND_STEPS = 3, 1500

# Neighbourhoods of garages
NEIGHBOURHOOD_SECONDS = 1.5
NEIGHBOURHOOD_CHOICES = 4
FIRST_NEIGHBOURHOOD, SMALLEST_NEIGHBOURHOOD = 4, 3
#: One that is solved within this share of its time makes the next larger; otherwise smaller.
QUICK_SHARE, NEIGHBOURHOOD_GROWTH, NEIGHBOURHOOD_SHRINKAGE = 0.2, 0.25, 0.5
CLOSED_NEIGHBOUR_WEIGHT = 0.3

# The Lagrangian bound
#: With more routes than this in a garage, whole routes fill it about as well as fractions do.
MOST_ROUTES_A_KNAPSACK = 16
MOST_KNAPSACK_CELLS = 60_000
MOST_SUBGRADIENT_STEPS = 1500
#: A step hopes to gain this share of the bound. The hope is cut after so many failures in a row.
HOPED_GAIN, HOPE_CUT, FAILURES_A_CUT, MOST_FAILURES = 0.0005, 0.6, 12, 96
#: The weight of the newest slope in a running mean, which damps the zigzag of plain steps.
SLOPE_WEIGHT = 0.15
#: The same for the newest step's routes and sites.
TENDENCY_WEIGHT = 0.02
LEVELLING_STEPS = 14
#: The same, for the bound on one set of sites.
SET_STEPS, SET_HOPED_GAIN, SET_HOPE_CUT, SET_SLOPE_WEIGHT = 90, 4e-4, 0.975, 0.3

# The heuristic's third stage, and fixes
#: How many of the cheapest first moves are tried as the start of a swap or chain.
OPENING_MOVES = 400
LONGER_CHAIN_SECONDS = 10
SECONDS_A_FIX = 3

# Where a new garage would pay. Pairs are for a large case, and for a small one.
#: Fractional models that are solved before the surface is first shown, and after.
LAND_CUTS = ((1, 5), (6, 24))
SPOTS_APART_CELLS = 7
#: How often a spot is moved to suit its routes and solved, and the steps that it tries, in cells.
LAND_ROUNDS = (1, 2)
LAND_STEPS = (1, 1, 0.5, 0.25)
