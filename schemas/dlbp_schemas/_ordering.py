"""Topological order and cycles, without recursion.

The standard library's graphlib stops at the first cycle, and a user wants to hear of all.
"""

from collections.abc import Iterator, Sequence


def topological_order(earlier: Sequence[Sequence[int]]) -> list[int]:
    """Put each node after its ``earlier`` nodes; leave out those on or behind a cycle."""
    later: list[list[int]] = [[] for _ in earlier]
    for node, group in enumerate(earlier):
        for other in group:
            later[other].append(node)
    waiting = [len(group) for group in earlier]
    order = [node for node, count in enumerate(waiting) if count == 0]
    for node in order:
        for other in later[node]:
            waiting[other] -= 1
            if waiting[other] == 0:
                order.append(other)
    return order


def cycles(earlier: Sequence[Sequence[int]], order: Sequence[int]) -> Iterator[list[int]]:
    """Yield disjoint cycles among the nodes that ``order`` lacks, the first node last again."""
    if len(order) == len(earlier):
        return
    finished = set(order)
    for start in range(len(earlier)):
        if start in finished:
            continue
        walk, depth = [(start, iter(earlier[start]))], {start: 0}
        while walk:
            node = next((other for other in walk[-1][1] if other not in finished), None)
            if node is None:
                finished.add(walk.pop()[0])
            elif node in depth:
                cycle = [member for member, _ in walk[depth[node] :]]
                yield [*cycle, node]
                finished.update(cycle)
                del walk[depth[node] :]
            else:
                depth[node] = len(walk)
                walk.append((node, iter(earlier[node])))
