"""Which pieces of a set make up a value."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate
from math import gcd

MOST_PIECES = 12
MOST_PARTIAL_SUMS = 100_000


def combination(nominals: Sequence[Decimal], target: Decimal) -> tuple[int, ...] | None:
    """The positions of the fewest pieces that add up to `target` exactly, each used once.

    As at the bench, the finest pieces are settled first, which leaves few ways to go on. Among equal pieces the first
    is taken.
    """
    places = max(-int(each.normalize().as_tuple().exponent) for each in (*nominals, target))
    sizes, goal = [int(each.scaleb(places)) for each in nominals], int(target.scaleb(places))
    usable = (index for index, size in enumerate(sizes) if 0 < size <= goal)
    order = sorted(usable, key=lambda index: (gcd(sizes[index], 10**30), -sizes[index]))
    later = [sizes[index] for index in reversed(order)]
    steps, totals = list(accumulate(later, gcd, initial=0))[-2::-1], list(accumulate(later, initial=0))[-2::-1]

    ways: dict[int, tuple[int, ...]] = {goal: ()}
    for index, step, total in zip(order, steps, totals, strict=True):
        for missing, used in list(ways.items()):
            left = missing - sizes[index]
            if left >= 0 and len(used) < MOST_PIECES and (left not in ways or len(used) + 1 < len(ways[left])):
                ways[left] = (*used, index)
        ways = {left: used for left, used in ways.items() if left == 0 or (left <= total and left % step == 0)}
        if len(ways) > MOST_PARTIAL_SUMS:
            break
    return tuple(sorted(ways[0], key=lambda index: (-sizes[index], index))) if ways.get(0) else None
