"""Read a call: open each argument once, and turn it into arrays on integer nodes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.edges import NO_EDGES, Edges, Ints
from ..model.loads import Loads
from ..model.options import Options
from .arguments.constraints import read_constraints, read_initial_tree
from .arguments.loads import read_loads
from .arguments.nodelists import read_node_list
from .arguments.numbers import read_limits
from .arguments.placing import Scope
from .arguments.positions import read_nodes
from .containers import Door
from .diagnostics.unused import check_arguments_for_points, check_arguments_without_metric
from .graph.kinds import read_graph
from .graph.source import Source, read_source
from .graph.weights import Weights, read_weights


@dataclass(frozen=True)
class Request:
    """A call on the nodes of `source.metric`, with that metric's distances on its edges."""

    source: Source
    limits: Ints  # A node without a limit has the limit n.
    required: Edges
    forbidden: Edges
    initial_tree: Edges | None
    roots: Ints
    max_length: float | None
    loads: Loads | None
    allows_forest: bool


def read(graph: Any, options: Options) -> Request:
    """Read the graph, index its nodes, and then read every other argument against that index."""
    door = Door()
    adapter = read_graph(door.open_graph(graph, options.ends), options)
    own = read_weights(adapter, door, options)  # the graph's own weights, points or `Metric`
    if not isinstance(own, Weights):
        check_arguments_for_points(own, own is graph, options)
    nodes, points = read_nodes(adapter, own, door.open(options.pos), options.metric)
    if isinstance(own, Weights) and options.metric is None:
        is_bare = len(nodes) > 1 and not own.metric.n_edges
        check_arguments_without_metric(options, is_bare, nodes.attributes)

    root_list = read_node_list(door.open_nodes(options.roots, nodes), nodes, points, "roots")
    opened = door.open_nodes(options.terminals, nodes)
    terminal_list = read_node_list(opened, nodes, points, "terminals")
    roots = NO_EDGES.u if root_list is None else np.unique(root_list.nodes)
    terminals = None if terminal_list is None else np.union1d(terminal_list.nodes, roots)
    source = read_source(adapter, own, nodes, points, terminals, options)

    # A column of values may stand beside the terminals, or beside roots that are listed once each.
    for_demand = for_limits = Scope([] if terminal_list is None else [terminal_list], terminals)
    if root_list is not None and len(root_list.nodes) == len(roots):
        for_limits = Scope([*for_demand.lists, root_list], terminals)
    limits = read_limits(door.open(options.max_degree), nodes, "max_degree", for_limits)
    if options.max_children is not None:
        ports = read_limits(door.open(options.max_children), nodes, "max_children", for_limits) + 1
        ports[roots] -= 1  # A root has no link to a parent.
        limits = np.minimum(limits, ports)
    required, forbidden = read_constraints(
        door.open(options.required), door.open(options.forbidden), source, options.max_length
    )
    initial_tree = read_initial_tree(door.open(options.initial_tree), source)
    amounts = door.open(options.demand), options.capacity, door.open(options.root_capacity)
    loads = None
    if root_list is not None and any(given is not None for given in amounts):
        loads = read_loads(*amounts, nodes, root_list, for_demand)
    if terminals is not None:
        limits = np.minimum(limits[terminals], max(len(terminals), 2))
    roots, length, forest = source.among_terminals(roots), options.max_length, options.allow_forest
    return Request(source, limits, required, forbidden, initial_tree, roots, length, loads, forest)
