"""The constants of the search for paths, each with what it trades. Kernels name their own.

Work is counted in units of about 10 ns.
"""

from __future__ import annotations

from typing import NamedTuple

SLICE = 2_000_000  # of work between looks at the clock; less answers sooner, at some overhead

# Which problems come here. With more forks or leaves, the general search is nearly as good.
LEAST_EDGES = 7
FORKS = 0.15  # the share of nodes whose limit may be above 2
LEAVES = 0.1  # and below

# Repeated points
TIGHT = 0.1  # a site's width over the way out; wider ones are solved twice for little gain
COPIES = 5  # at one site, beyond the first, that hide all its other neighbours
REPEATED = 0.2  # or the share of all nodes that are copies
SITES_GAP = 5e-4  # what the copies may add to the gap before they are searched one by one

# The bound's pool of edges. More edges make each step dearer, and fewer need more stages.
THINNINGS = (4, 16)  # one node in so many is in each sample whose tree bridges clusters
LEAST_SAMPLE = 16  # nodes
NEW = 5  # neighbours under the penalties that each node adds while the pool lacks edges
ACTIVE = 4  # edges at each node that the ascent works on
PRICED = 2_500_000  # edges at most, to look at all for those that cross gaps between neighbours
CHEAPEST = 5  # of them for each node that are pooled
REACH = 20  # none dearer than so many times the rise for each node, which saves sorting
MISSING = 0.004  # of the rise: a stage that overstates the bound by more lacks edges


def whole_pool(n: int) -> int:
    """A graph with no more edges than this is its own pool."""
    return 4 * n + 600


def neighbors(n: int) -> int:
    """That each node starts with."""
    return 8 if n < SMALL else 5


# The bound's steps. Longer or more lasting ones travel farther, and take longer to settle.
class Gait(NamedTuple):
    steps: int  # in a stage
    last_pace: float
    learning: float  # the share by which a step grows or shrinks at a time
    clip: float  # the most that a node's excess counts, so that hubs do not overshoot
    travel: float  # the share of its penalty so far that is added to a node's step


HUB = 8  # the excess at one node that calls for patience
PATIENT_ASCENTS = 3


def brisk(n: int) -> Gait:
    """Of a middling problem's time the bound takes least, so there it gets longer stages."""
    steps = 60 if SMALL <= n <= WHOLE_NODES else 40
    return Gait(steps=steps, last_pace=0.04, learning=0.06, clip=10.0, travel=0.0)


def patient(n: int) -> Gait:
    steps = max(min(120, 500_000 // n), 20)
    return Gait(steps=steps, last_pace=0.001, learning=0.0, clip=30.0, travel=0.1)


COOLING = 0.69  # log 2, so that the pace halves in a stage
FIRST_PACE = 1.0  # in typical differences between nearby weights
HASTY_STAGES = 3  # halve the pace in any case; a pool that is whole by then is checked no more
PROGRESS = 0.01  # of the rise: a stage that gains or lacks more is repeated at the same pace
POOL_STAGES = 6  # after which a pool that overstates the rise twofold is given up
MOST_STAGES = 30
OBSTACLE_STAGES = (0, 3)  # after which the penalties may show that no tree fits
GROUP_STEP = 0.25  # a group's first step, beside a node's
COMMON_STEP = 0.4  # that of all nodes together, in distances between the largest groups
MOMENTUM = 0.85  # more suits grids, and less suits clusters
LATITUDE = 30.0  # the factor by which a step may grow or shrink in all
BOUND_TIME = 0.35  # of a time limit; the path's quality comes from what follows

# Tolls on blossoms
TOLL_NODES = 200  # with fewer, the default's try at a proof does better in the same time
TOLL_GAP = 0.05  # a caller who accepts this gap has it sooner from a first tour
TOLL_TIME = 4  # times what the penalties took must be left of a time limit, for the tree's sake
TOLL_STEPS = 20  # in a round. Fewer give shares too coarse to show blossoms.
FIRST_TOLL_PACE, LAST_TOLL_PACE = 0.2, 0.005  # bolder travels farther, and finer ends higher
TOLL_STEP = 0.3  # beside its nodes'; a longer one overshoots where many blossoms overlap
VIOLATION = 0.3  # of the most that a blossom can have; weaker ones cost more time than they gain
HANDLE = 40  # nodes at most, likewise
TOLLED = 3  # edges at each node that the ascent works on,
TOLL_RENEWAL = 3  # and so many rounds before they are chosen again: both speed against the bound
PRICED_PER_NODE = 3000  # distances that the proof of their bound may cost; else they only guide
RIVALS = 40  # edges for each node that it may hold in memory


def toll_rounds(n: int) -> int:
    """Each finds new blossoms. Twice as many would narrow the gap by about another tenth."""
    return 15 if SMALL <= n <= WHOLE_NODES else 11


# The edges that tours are made of
SMALL = 1000  # nodes, below which longer lists cost little, and one missed edge matters
KNOWN = 20  # neighbours whose distances are kept, where distances are dear
MISSING_COST = 8  # of a pair that is no edge, in spreads of the costs
DISLIKE = 1.0  # of an edge that the bound is far from using; one that it always uses has -1


def offers(n: int) -> int:
    """Near edges at each node. The time of a move grows with their square."""
    return 11 if n < SMALL else 6


def ends(n: int) -> int:
    """Nodes of least penalty, which may be offered as an end of the path."""
    return max(n // 20, 200)


# Local search on a tour
FIRST_STEP = 3  # exchanges that are tried in every way; each more is three times slower
WARM_GAP = 0.1  # a start within this gets a descent: rough in detail, it may be right in outline
DESCENT_WORK = 5000  # for each node at most, which is some five times the usual
DEPTH = 24  # exchanges in one move


def member_step(n: int) -> int:
    """For each member of a population."""
    return 2 if n < SMALL else 3


def last_step(n: int) -> int:
    """For the best of a population."""
    return 4 if SMALL // 5 <= n <= WHOLE_NODES else 3


def mend_work(n: int) -> int:
    """For rotations, if the first tour has missing edges."""
    return min(n**3, 20_000 * n, 200_000_000 + 1000 * n)


# Populations. Larger or more varied ones end nearer the optimum, and take longer.
FIRST_TRIES = 3  # at a first tour without missing edges, before rotations
FIRST_NOISE = 0.2  # on the likings, in rounding the first tour
LEAST_NOISE = 1.0  # and the others, which range from this to `most_noise`
SHAKE = 10  # nodes for each cut, in every other member. It slows their descent, so it is only
CHASM = 20  # for small problems, and where some gap is so many times the mean edge
FOUNDER_DEPTH = 12  # exchanges in one move of a new member
LEAST_POPULATION = 4
SLOW_CUT = 5  # divides the population where descents are slow, which gains little there
FOUNDING_TIME = 0.45  # of what a time limit leaves; then the members so far must do
CHILDREN = 20  # of one pair
SUBTOUR = 50  # nodes, beyond which a child that has gained nothing is not worth repairing
BREEDING_WORK = 3000  # for each node of each member at most, some five times the usual
IDLE = 2  # generations without a better child, which end the search
PAUSE = 16  # generations between reports of the best tour
THREADED_NODES = 5000  # in a whole population; with fewer, a thread costs more than it saves
WHOLE_NODES = 12_000  # beyond so many, regions take less time than one population for all
TINY = 320  # nodes, up to which the first population is meagre
HARD_GAP = (
    1.6  # in mean edges above the penalties' bound; beyond it the default may not finish a proof
)
RINGS = 4  # of neighbours around a region; fewer leave seams


def most_noise(n: int, size: int) -> float:
    """Rounding takes longer with more, and only a large population can use the variety."""
    return 10.0 if n < SMALL else min(1.3 + size / 50, 6)


def population(n: int) -> int:
    """Up to 700 nodes, about a fifth of LKH's time; then about a second; then linear time."""
    if n > WHOLE_NODES:
        return max(min(12, 1_500_000 // n), LEAST_POPULATION)
    if n <= TINY:
        return max(min(n // 5, 20), n // 10, 6)
    return min(n * n // 1800, max(70_000 // n + 12, 24))


def second_population(n: int) -> int:
    """For a small problem with a wide gap, whose path the proof is unlikely to mend."""
    return min(n, TINY) // 4


def region_nodes(n: int) -> int:
    """Each region costs a pass over all nodes, so their number is capped."""
    return max(2000, n // 200)


# Forks
FEW_PORTS = 0.003  # beyond two, for each node; with no more, the best path is a good start
FORK_OFFERS = 7  # likely edges at each node
FORK_RINGS = 3  # of neighbours around a region
FORK_NOISE = (0.5, 1.5)  # on the dislikes, from least to most
FORK_BREEDING_WORK = 10_000  # for each node of each member at most
REPAIRS = 5  # turns at the overflow that regions cannot mend
BROOD = 16  # pairs between looks for Ctrl-C
MERGED = 8  # of the lightest members, whose best parts are kept
MOST_FORK_POPULATION = 150


def fork_region_nodes(n: int) -> int:
    """Each child costs a pass over its region, and each region a pass over all nodes."""
    return max(1000, n // 300)


def fork_population(n: int) -> int:
    """A member costs some three times what a tour does."""
    return max(min(n // 8, 40, 60_000 // n + 8, 500_000 // n), LEAST_POPULATION)


# Finding any path
FIND_WORK = 50_000_000  # for the sweep, and again for clause learning
REFUTE_WORK = 20_000_000  # for the linear program, between the turns of "exact"
GROWTH = 3  # of the work from one turn to the next
WIDTH = 16  # nodes that a sweep may have half done; each more about triples its states
SWEEPS = 4  # tried from random nodes, for the narrowest
STATES = 50_000_000  # in all, of 4 bytes each


def listed_edges(n: int) -> int:
    """On denser graphs rotations seldom fail, and the other ways are slow."""
    return 30 * n + 100_000


# Proofs
PROOF_NODES = 500  # beyond so many, the default's try would seldom finish
PROOF_WORK = 18_000_000  # for that try. More proves more, but a failure then takes longer than LKH.
PROOF_GAP = 1.3  # in mean edges; where tolls leave more, it is not worth making


# What "exact" spends on the tree before it turns to the proof
UNTIMED_DOUBLINGS = 2  # of the default's effort, if there is no time limit


def confirmations(n: int) -> int:
    """Doublings in a row that must gain nothing. The larger a problem, the less a proof can do."""
    return min(n // 400, 4)


def largest_population(n: int) -> int:
    """Each node of each member takes 50 bytes."""
    return min(600, 3_000_000 // (n if n <= WHOLE_NODES else 2 * region_nodes(n)))
