"""One cascade in one world. A node's live arcs follow from the world's key, so no world is stored."""

from typing import Any

import numpy as np

from fimevo.diffusion.bits import ONE, mix, uniform
from fimevo.diffusion.cascade import HEAD_PICKS, INDEPENDENT, Arcs
from fimevo.support.compiling import borrowing

_SKIP_BELOW = 0.1  # Above this probability, trying every arc is cheaper than a logarithm per skip.


@borrowing
def traverse(arcs: Arcs, world: Any, queue: Any, size: int, seen: Any, mark: Any) -> tuple[int, int]:
    """Append to `queue[:size]` all that it reaches, setting `mark` in `seen`. Returns size and work."""
    indptr, heads, probability, ceiling, offset, rule, hops = arcs
    done = work = 0
    for _ in range(hops):
        level, done = done, size
        for i in range(level, done):
            node = queue[i]
            arc, end, key, draws = indptr[node], indptr[node + 1], mix(world, node), 0
            while arc < end:
                draws += 1
                if rule == HEAD_PICKS:
                    live = 0 <= uniform(world, heads[arc]) - offset[arc] < probability[arc]
                elif rule != INDEPENDENT:
                    pick = uniform(world, node)
                    while end - arc > 1:
                        middle = (arc + end) // 2
                        arc, end = (middle, end) if offset[middle] <= pick else (arc, middle)
                    live = pick - offset[arc] < probability[arc]
                elif ceiling[node] > _SKIP_BELOW:
                    live = uniform(key, draws) < probability[arc]
                else:
                    # Skip to the next arc that would be live at the ceiling, then thin to its probability.
                    chance = uniform(key, draws)
                    if chance >= (end - arc) * ceiling[node]:
                        break
                    skip = np.log1p(-chance) / np.log1p(-ceiling[node])
                    if skip >= end - arc:
                        break
                    arc += int(skip)
                    live = uniform(~key, draws) * ceiling[node] < probability[arc]
                if live and not seen[heads[arc]] & mark:
                    seen[heads[arc]] |= mark
                    queue[size] = heads[arc]
                    size += 1
                arc += 1
            work += 1 + draws
        if done == size:
            break
    return size, work + size


@borrowing
def explore(
    arcs: Arcs, world: Any, source: int, bit: int, queue: Any, seen: Any, touched: Any, found: int
) -> tuple[int, int]:
    """Set `bit` in `seen` for all that `source` reaches, and append to `touched[:found]` those with no other.

    Returns the new count, and the work.
    """
    mark = ONE << np.uint64(bit)
    queue[0] = source
    seen[source] |= mark
    size, work = traverse(arcs, world, queue, 1, seen, mark)
    for i in range(size):
        if seen[queue[i]] == mark:
            touched[found] = queue[i]
            found += 1
    return found, work
