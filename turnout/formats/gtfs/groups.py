"""Things that belong together, by a chain of links."""

from collections.abc import Iterable

import networkx as nx


def connected(items: Iterable[str], links: Iterable[tuple[str, str]]) -> list[list[str]]:
    """The groups, and the items in each, keep the order of `items`."""
    place = {item: number for number, item in enumerate(items)}
    graph: nx.Graph[str] = nx.Graph()
    graph.add_nodes_from(place)
    graph.add_edges_from(links)
    groups = (sorted(group, key=place.__getitem__) for group in nx.connected_components(graph))
    return sorted(groups, key=lambda group: place[group[0]])
