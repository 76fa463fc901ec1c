# mypy: disable-error-code="valid-type, untyped-decorator"
"""Numbering millions of text labels.

A general hash table waits for memory several times at each label. Here a short label is stored
in its slot, and the slots of a whole batch are fetched before any is needed.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import int as i32, longlong as i64, uchar

BATCH = cython.declare(i32, 64)  # labels whose slots are fetched together
SHORT = cython.declare(i32, 14)  # bytes that fit in a slot's two words, seven in each
PRIME = cython.declare(i64, 2147483647)


def number_texts(offsets: i64[::1], data: uchar[::1], slots: i64) -> Any:
    """A number for each `data[offsets[i]:offsets[i + 1]]`, and where each number is first used.

    `slots` is a power of two. None if that is too few.
    """
    n: i64 = offsets.shape[0] - 1
    table: i64[:, ::1] = np.zeros((slots, 3), np.int64)  # two words, and the number plus 1
    keys: i64[:, ::1] = np.zeros((BATCH, 4), np.int64)  # two words, the slot, what it held
    codes: i32[::1] = np.empty(n, np.int32)
    firsts: i32[::1] = np.empty(slots, np.int32)
    count: i32 = 0
    first: i64 = 0
    i: i64
    j: i64
    k: i64
    low: i64
    high: i64
    start: i64
    length: i64
    slot: i64
    other: i64
    size: i64
    with cython.nogil:
        while first < n and 4 * (cython.cast(i64, count) + BATCH) < 3 * slots:
            size = min(BATCH, n - first)
            for k in range(size):
                start = offsets[first + k]
                length = offsets[first + k + 1] - start
                low, high = 0, 0
                for j in range(min(length, SHORT // 2)):
                    low = low << 8 | cython.cast(i64, data[start + j])
                for j in range(SHORT // 2, min(length, SHORT)):
                    high = high << 8 | cython.cast(i64, data[start + j])
                low = low << 4 | min(length, SHORT + 1)
                for j in range(SHORT, length):  # for a long label, the second word is a hash
                    high = (high & PRIME) * 48271 + (high >> 31) + cython.cast(i64, data[start + j])
                slot = ((low % PRIME) * 1103515245 + high % PRIME) % PRIME * 950706376 % PRIME
                keys[k, 0], keys[k, 1], keys[k, 2] = low, high, (slot ^ slot >> 13) & (slots - 1)
            for k in range(size):
                keys[k, 3] = table[keys[k, 2], 0] ^ table[keys[k, 2], 2]
            for k in range(size):
                i, slot = first + k, keys[k, 2]
                start = offsets[i]
                length = offsets[i + 1] - start
                while table[slot, 2]:
                    if table[slot, 0] == keys[k, 0] and table[slot, 1] == keys[k, 1]:
                        if length <= SHORT:
                            break
                        other = firsts[table[slot, 2] - 1]
                        j = 0 if offsets[other + 1] - offsets[other] == length else length + 1
                        while j < length and data[start + j] == data[offsets[other] + j]:
                            j += 1
                        if j == length:
                            break
                    slot = (slot + 1) & (slots - 1)
                if not table[slot, 2]:
                    firsts[count] = i
                    count += 1
                    table[slot, 0], table[slot, 1], table[slot, 2] = keys[k, 0], keys[k, 1], count
                codes[i] = table[slot, 2] - 1
            first += size
    return (np.asarray(codes), np.asarray(firsts)[:count]) if first == n else None
