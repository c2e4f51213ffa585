"""Bit counting and counter-based random numbers, for the kernels."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from fimevo.support.compiling import inlined

ZERO, ONE = np.uint64(0), np.uint64(1)


def _popcount(typing_context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, values: builder.ctpop(values[0])


popcount: Any = intrinsic(_popcount)


@inlined
def mix(key: Any, counter: Any) -> Any:
    """Output number `counter` of the SplitMix64 generator that starts at `key`."""
    x = np.uint64(key) + (np.uint64(counter) + ONE) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@inlined
def uniform(key: Any, counter: Any) -> Any:
    """A number in [0, 1) that depends on its arguments alone, so that no kernel keeps random state."""
    return np.int64(mix(key, counter) >> np.uint64(11)) * 2.0**-53


@inlined
def grown(array: Any, size: int) -> Any:
    """`array`, or a longer copy if it cannot hold `size` items."""
    if size <= len(array):
        return array
    longer = np.empty(2 * size, array.dtype)
    for i in range(len(array)):
        longer[i] = array[i]
    return longer
