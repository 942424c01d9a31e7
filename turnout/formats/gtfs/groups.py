"""Things that belong together, by a chain of links."""

from collections.abc import Iterable


def connected(items: Iterable[str], links: Iterable[tuple[str, str]]) -> list[list[str]]:
    """The groups, and the items in each, keep the order of `items`."""
    leader = {item: item for item in items}

    def find(item: str) -> str:
        while leader[item] != item:
            leader[item] = leader[leader[item]]
            item = leader[item]
        return item

    for a, b in links:
        leader[find(a)] = find(b)
    groups: dict[str, list[str]] = {}
    for item in leader:
        groups.setdefault(find(item), []).append(item)
    return list(groups.values())
