"""Kernels on Boolean matrices packed 64 columns to a word."""

from __future__ import annotations

import numpy as np

from semiring.elements.arrays import Array

PANEL_WORDS = 32  # eight tables of 256 such rows stay in the L2 cache


def four_russians(c: Array, a_bytes: Array, b: Array, first: int) -> None:
    """c |= a @ b on the panel of words that starts at `first`.

    For each 8 rows of b, a table holds all 256 of their unions, so one byte of a costs one lookup.
    """
    width = min(PANEL_WORDS, b.shape[1] - first)
    tables = np.zeros((8, 256, PANEL_WORDS), np.uint64)
    panel = np.zeros((c.shape[0], PANEL_WORDS), np.uint64)
    row = np.zeros(PANEL_WORDS, np.uint64)
    for byte in range(0, a_bytes.shape[1], 8):
        for k in range(8 * byte, min(8 * byte + 64, b.shape[0])):
            table, known = k // 8 % 8, 1 << k % 8
            for w in range(width):
                row[w] = b[k, first + w]
            for entry in range(known):
                for w in range(PANEL_WORDS):
                    tables[table, known + entry, w] = tables[table, entry, w] | row[w]
        for i in range(c.shape[0]):
            x = a_bytes[i, byte : byte + 8]
            t0, t1, t2, t3 = tables[0, x[0]], tables[1, x[1]], tables[2, x[2]], tables[3, x[3]]
            t4, t5, t6, t7 = tables[4, x[4]], tables[5, x[5]], tables[6, x[6]], tables[7, x[7]]
            for w in range(PANEL_WORDS):  # a fixed length unrolls into vector instructions
                panel[i, w] |= t0[w] | t1[w] | t2[w] | t3[w] | t4[w] | t5[w] | t6[w] | t7[w]
    for i in range(c.shape[0]):
        for w in range(width):
            c[i, first + w] |= panel[i, w]


def or_rows(out: Array, starts: Array, columns: Array, source: Array) -> None:
    """out |= sparse @ source, row by row. `source` may be `out` itself."""
    for i in range(out.shape[0]):
        for e in range(starts[i], starts[i + 1]):
            k = columns[e]
            for w in range(out.shape[1]):
                out[i, w] |= source[k, w]


def warshall(words: Array, as_bytes: Array, first: int, last: int) -> None:
    """Floyd's rounds first … last − 1. Every star is true, so it can work in place."""
    for k in range(first, last):
        onward = words[k].copy()
        for i in range(words.shape[0]):
            if as_bytes[i, k >> 3] >> (k & 7) & 1:
                for w in range(words.shape[1]):
                    words[i, w] |= onward[w]
