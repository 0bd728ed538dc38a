"""Groups items that are connected, directly or through others."""

from collections.abc import Hashable, Iterable


def connected(ties: Iterable[Iterable[Hashable]]) -> list[list[int]]:
    """`ties` has some keys for each item. Returns groups of indexes, in order; items with a common key are in one."""
    leaders: list[int] = []
    first_with: dict[Hashable, int] = {}

    def leader(at: int) -> int:
        while leaders[at] != at:
            leaders[at] = at = leaders[leaders[at]]
        return at

    for at, keys in enumerate(ties):
        leaders.append(at)
        for key in keys:
            own, other = leader(at), leader(first_with.setdefault(key, at))
            leaders[max(own, other)] = min(own, other)
    groups: dict[int, list[int]] = {}
    for at in range(len(leaders)):
        groups.setdefault(leader(at), []).append(at)
    return list(groups.values())
