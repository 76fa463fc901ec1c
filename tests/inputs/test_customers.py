"""Tables of customers and stations, as planners hold them."""

from collections import Counter, defaultdict

import networkx as nx
import pandas as pd
import pytest

from nx_lowdeg import AmbiguousInputWarning, InfeasibleError, Points, solve

pl, pa = pytest.importorskip("polars"), pytest.importorskip("pyarrow")

STREET = nx.path_graph(10)
HOMES = pd.DataFrame({"node": [5, 7, 9], "kw": [30, 40, 50], "ports": [1, 3, 1]})
STATIONS = pd.DataFrame({"node": [9, 0], "mva": [1, 7], "bays": [1, 1]})


def serve(terminals, demand, graph=STREET, roots=4, **options):
    return solve(
        graph, metric="shortest_path", roots=roots, terminals=terminals, demand=demand, **options
    )


def loads(*arguments, **options):
    return dict(serve(*arguments, **options).loads)


@pytest.mark.parametrize("index", [[0, 1, 2], [8, 5, 1], [0, 1, 0], [70, 80, 90], list("pqr")])
@pytest.mark.parametrize("label", [int, str])
def test_columns_beside_the_terminals_go_by_row(index, label):
    homes, graph = (
        HOMES.assign(node=HOMES.node.map(label)).set_axis(index),
        nx.relabel_nodes(STREET, label),
    )
    forms = [homes.kw, homes[["kw"]], homes.kw.fillna(0) * 1]
    for demand in forms + ([homes.kw[::-1]] if homes.index.is_unique else []):
        found = loads(homes.node, demand, graph, label(4), max_degree=homes.ports)
        assert found == {label(4): 120, label(5): 30, label(7): 90, label(9): 50}


def test_columns_beside_the_roots_go_by_row():
    result = solve(STREET, roots=STATIONS.node, root_capacity=STATIONS.mva)
    assert (result.loads[9], result.loads[0]) == (1, 7)
    stations = STATIONS.assign(node=["a", "z"])
    result = solve(nx.complete_graph("azbcd"), stations.bays, roots=stations.node)
    assert (result.tree.degree["a"], result.tree.degree["z"]) <= (1, 1)


def test_an_index_that_may_also_be_the_nodes_warns_and_the_advice_settles_it():
    homes = HOMES.assign(node=[2, 0, 1])
    with pytest.warns(AmbiguousInputWarning, match=r"set_index\(.node.\)\['kw'\].*to_dict"):
        found = loads(homes.node, homes.kw)
    assert found == loads(homes.node, homes.kw.to_dict()) == {4: 120, 2: 120, 1: 70, 0: 30}
    assert loads(homes.node, homes.set_index("node")["kw"]) == {4: 120, 2: 120, 1: 90, 0: 40}
    with pytest.warns(AmbiguousInputWarning, match="index of max_degree"):
        solve(STREET, STATIONS.bays + 1, roots=STATIONS.node)


@pytest.mark.parametrize("nodes", [HOMES.node.tolist(), HOMES.node.unique(), HOMES.node[1:]])
def test_terminals_that_have_lost_some_rows_or_their_index(nodes):
    with pytest.warns(AmbiguousInputWarning) as caught:
        loads(nodes, HOMES.kw)
    assert "index of demand" in str(caught[0].message)
    with pytest.raises(ValueError, match="set_index"):
        loads(nodes, HOMES.kw.set_axis([70, 80, 90]))


@pytest.mark.parametrize("ends", [[7, 8], [7, 8, 9]])
def test_a_column_goes_with_its_own_table_where_there_are_two(ends):
    stations, homes = pd.DataFrame({"node": [6, 0], "ports": 1}), pd.DataFrame({"node": ends})
    assert (
        serve(homes.node, None, roots=stations.node, max_degree=stations.ports).tree.degree[6] == 1
    )
    if len(ends) == 2:
        with pytest.warns(AmbiguousInputWarning, match="terminals or roots"):
            serve(homes.node, None, roots=stations.node, max_degree=pd.Series([1, 1]))


def test_a_sorted_column_whose_row_numbers_repeat():
    homes = pd.DataFrame({"node": [5, 7, 8, 9], "kw": [50, 60, 30, 40]}, [0, 1, 0, 1])
    with pytest.warns(AmbiguousInputWarning, match=r"index of demand|no value"):
        loads(homes.node, homes.kw.sort_values())


def test_limits_of_some_nodes_beside_terminals_are_silent():
    sites = pd.DataFrame({"name": list("abcd"), "x": range(4), "y": 0, "ports": [1, 3, 1, 1]})
    for terminals in (list("abc"), sites.name != "d"):
        assert solve(Points(sites), sites.ports[sites.ports < 3], terminals=terminals).weight == 2
    assert serve([5, 7, 9], None, max_degree=pd.Series({3: 1, 9: 1}, name="ports")).weight == 5


@pytest.mark.parametrize("roots", [[9, 0], {9, 0}])
def test_roots_that_have_lost_their_index(roots):
    with pytest.warns(AmbiguousInputWarning, match="index of root_capacity"):
        solve(STREET, roots=roots, root_capacity=STATIONS.mva)


def test_a_table_of_all_nodes_is_read_by_its_index_in_silence():
    sites = pd.DataFrame({"station": [0] * 5 + [9] * 5, "kw": range(10), "ports": 2})
    assert loads(HOMES.node, sites.kw)[4] == 21
    result = solve(STREET, sites.ports, roots=sites.station, demand=sites.kw)
    assert result.loads[0] + result.loads[9] == 36
    places = sites.assign(name=list("abcdefghij"), x=range(10), y=0)
    homes = places.name[places.kw > 6]
    assert solve(Points(places), roots="a", terminals=homes, demand=places.kw).loads["a"] == 24


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
def test_columns_without_an_index(make):
    homes = make(HOMES[["node", "kw"]])
    with pytest.raises(ValueError, match='table with a column "node"'):
        loads(homes["node"], homes["kw"])
    assert loads(homes["node"], homes)[4] == 120
    everyone = make({"node": [2, 0, 1], "kw": [30, 40, 50]})
    with pytest.warns(AmbiguousInputWarning, match="node order, but terminals"):
        assert loads(everyone["node"], everyone["kw"], nx.path_graph(3), 0)[0] == 90
    assert loads(everyone["node"], everyone, nx.path_graph(3), 0)[0] == 80


def test_a_column_of_pos_without_an_index():
    sites = pl.DataFrame({"node": list("cab"), "x": [2, 0, 1], "y": 0, "ports": [2, 1, 1]})
    with pytest.warns(AmbiguousInputWarning, match="node order, but pos"):
        solve(nx.empty_graph("abc"), sites["ports"], metric="euclidean", pos=sites)
    assert solve(nx.empty_graph("cab"), sites["ports"], metric="euclidean", pos=sites).weight == 3


SHARED = pd.DataFrame({"node": [5, 5, 5, 7], "fibres": 2})


@pytest.mark.parametrize(
    "demand",
    [
        SHARED,
        SHARED.assign(fibres=[1, 3, 2, 2]),
        SHARED.fibres,
        SHARED.set_index("node").fibres,
        pl.from_pandas(SHARED),
        list(zip(SHARED.node, SHARED.fibres)),
    ],
)
def test_several_customers_at_one_node(demand):
    with pytest.warns(AmbiguousInputWarning, match="node 5 two values.*groupby"):
        assert loads(SHARED.node, demand)[4] == 4
    assert loads(SHARED.node, SHARED.groupby("node")["fibres"].sum())[4] == 8
    assert loads(SHARED.node, SHARED.drop_duplicates())[4] == 4


@pytest.mark.parametrize("options", [{"demand": None, "capacity": 9}, {"demand": 1}])
def test_several_terminals_at_one_node(options):
    with pytest.warns(AmbiguousInputWarning, match="4 entries for 2 nodes.*Counter"):
        assert loads(SHARED.node, **options)[4] == 2
    assert loads(SHARED.node, Counter(SHARED.node))[4] == 4
    assert loads(set(SHARED.node), **options)[4] == 2


def test_repeats_that_change_nothing_are_silent():
    assert loads(SHARED.node, None)[4] == 2
    assert loads([4, 4, 5], 2)[4] == 2
    assert loads([7], SHARED, max_degree=SHARED.rename(columns={"fibres": "ports"}))[4] == 2
    assert loads([5, 7], SHARED.assign(fibres=[0, 0, 0, 3]))[4] == 3


def with_attribute(values):
    graph = STREET.copy()
    nx.set_node_attributes(graph, values, "mw")
    return graph


@pytest.mark.parametrize(
    ("graph", "demand"),
    [
        (STREET, pd.Series({5: 4, 7: 3})),
        (STREET, {5: 0.004, 7: 0.003}),
        (STREET, {5: 4000, 7: 3000}),
        (STREET, dict.fromkeys(range(3, 10), 2)),
        (STREET, [0, *[None] * 8, 2]),
        (STREET, pd.DataFrame({"node": [5], "kw": [2]})),
        (STREET, pd.DataFrame({"node": [], "kw": []})),
        (with_attribute({5: 4}), "mw"),
    ],
)
def test_nodes_that_the_demand_leaves_out(graph, demand):
    with pytest.warns(AmbiguousInputWarning, match="such as 1, so each.*default of 1.*defaultdict"):
        solve(graph, roots=0, demand=demand)


@pytest.mark.parametrize("heading", ["Unnamed: 1", "code"])
def test_demands_that_were_read_as_text(heading):
    homes = pd.DataFrame({"customer": ["b", "c"], heading: ["3", "4"]})
    assert solve(nx.path_graph("abc"), roots="a", demand=homes).loads["a"] == 7


def test_the_default_demand_can_be_set_either_way():
    by_node = pd.Series({5: 0.004, 7: 0.003})
    assert solve(STREET, roots=0, demand=defaultdict(lambda: 0, by_node)).loads[0] == 0.007
    assert solve(STREET, roots=0, demand=defaultdict(lambda: 1, by_node)).loads[0] == 7.007
    assert loads([5, 7], by_node)[4] == 0.007


def test_exceptions_to_the_default_demand_are_silent():
    assert solve(STREET, roots=0, demand={5: 3, 7: 0.5}).loads[0] == 10.5
    assert solve(STREET, roots=0, demand=pd.Series(0, range(8))).loads[0] == 2


@pytest.mark.parametrize(
    ("demand", "note"),
    [
        (None, "No demand is given, so"),
        ({5: 0.2}, "given for 8 of the nodes"),
        ({5: 2}, None),
        (1, None),
    ],
)
def test_a_refusal_says_when_a_demand_is_only_the_default(demand, note):
    with pytest.raises(InfeasibleError, match=note) as caught:
        solve(STREET, roots=0, demand=demand, capacity=0.5)
    assert ("default of 1" in str(caught.value)) == (note is not None)
