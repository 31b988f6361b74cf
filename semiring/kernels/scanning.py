"""Kernels on the bytes of a regular text table. Each gives up on anything out of the ordinary."""

from __future__ import annotations

import numpy as np

from semiring.elements.arrays import Array

TAB, LINE_FEED, SPACE, QUOTE, PLUS, MINUS, POINT, ZERO, SMALL_E, LARGE_E = b'\t\n "+-.0eE'
COMMENT_MARKS = tuple(b"#%/")
TEXT, PLAIN_INTEGERS, INTEGERS, DECIMALS = range(4)
PROBES = 16
POWERS = 10.0 ** np.arange(23)  # those that a float holds exactly


def _cell_end(data: Array, at: int, delimiter: int) -> int:
    """Where the cell ends, or −1 if it has a quote anywhere but round the whole of it."""
    first, quotes, also = at, 0, TAB if delimiter == SPACE else delimiter
    while data[at] != delimiter and data[at] != LINE_FEED and data[at] != also:
        quotes += data[at] == QUOTE
        at += 1
    wrapped = quotes == 2 and data[first] == QUOTE and data[at - 1] == QUOTE
    padded = wrapped and (_is_space(data, first + 1) or _ends_in_space(data, at - 1))
    return at if quotes == 0 or (wrapped and not padded) else -1


def _is_space(data: Array, at: int) -> bool:
    """Whether the character here could be white space, in UTF-8."""
    lead = data[at]
    return bool(lead <= SPACE or lead == 0xC2 or 0xE1 <= lead <= 0xE3)


def _ends_in_space(data: Array, end: int) -> bool:
    end -= 1
    while data[end] & 0xC0 == 0x80:
        end -= 1
    return _is_space(data, end)


def find_cells(data: Array, delimiter: int, starts: Array, ends: Array, lines: Array) -> int:
    """Fill a row of `starts` and `ends` for each column. Returns the number of rows, or −1.

    `data` ends with a line feed. A delimiter of SPACE stands for any run of spaces and tabs.
    """
    at = row = line = column = filled = 0
    while at < len(data):
        while data[at] == SPACE or (data[at] == TAB and delimiter == SPACE):
            at += 1
        end = _cell_end(data, at, delimiter)
        if end < 0 or (column == 0 and data[at] in COMMENT_MARKS):
            return -1
        quoted = data[at] == QUOTE
        if column < len(starts) and (end > at or delimiter != SPACE):
            starts[column, row], ends[column, row] = at + quoted, end - quoted
            filled += end - at > 2 * quoted
            column += 1
        elif end > at:
            return -1
        if data[end] == LINE_FEED:
            if filled and column < len(starts):
                return -1
            lines[row] = line
            row, line, column, filled = row + (filled > 0), line + 1, 0, 0
        at = end + 1
    return row


def _digits(data: Array, at: int, end: int, value: int) -> tuple[int, int]:
    """Append digits to `value`, stopping short of an overflow."""
    while at < end and ZERO <= data[at] <= ZERO + 9 and value < 10**17:
        value = 10 * value + (data[at] - ZERO)
        at += 1
    return at, value


def _halves(x: float) -> tuple[float, float]:
    """Dekker's split, into two numbers whose products are exact."""
    spread = 134217729.0 * x
    high = spread - (spread - x)
    return high, x - high


def _quotient(digits: int, power: float) -> float:
    """digits / power, correctly rounded; or NaN if it is too near a tie to tell."""
    rounded = float(digits)
    guess = rounded / power
    if digits < 2**53:
        return guess
    (a, b), (c, d), product = _halves(guess), _halves(power), guess * power
    lost = ((a * c - product) + a * d + b * c) + b * d
    rest = ((rounded - product) - lost + (digits - int(rounded))) / power
    return guess + rest if guess + rest * 0.999999999 == guess + rest * 1.000000001 else np.nan


def read_numbers(data: Array, starts: Array, ends: Array, wholes: Array, floats: Array) -> int:
    """Read a column, and say what it holds. 007 and -0 are INTEGERS, but not plain ones."""
    kind, largest = PLAIN_INTEGERS, 0
    for row in range(len(wholes)):
        sign = -1 if data[starts[row]] == MINUS else 1
        first, end = starts[row] + (sign < 0), ends[row]
        point, digits = _digits(data, first, end, 0)
        if point == first:
            return TEXT
        if point == end:
            if data[first] == ZERO and end - starts[row] > 1:
                kind = max(kind, INTEGERS)
            wholes[row], floats[row], largest = sign * digits, sign * digits, max(largest, digits)
            continue
        at, places, kind = point, 0, DECIMALS
        if data[point] == POINT:
            at, digits = _digits(data, point + 1, end, digits)
            places = at - point - 1
        if at + 2 < end and data[at] in (SMALL_E, LARGE_E) and data[at + 1] in (PLUS, MINUS):
            direction = 1 if data[at + 1] == MINUS else -1
            at, exponent = _digits(data, at + 2, end, 0)
            places += direction * exponent
        if at < end or not 0 <= places < len(POWERS):
            return TEXT
        floats[row] = sign * _quotient(digits, POWERS[places])
        if floats[row] != floats[row]:
            return TEXT
    return TEXT if kind == DECIMALS and largest >= 2**53 else kind


def _is_at(data: Array, start: int, end: int, joined: Array, at: int) -> bool:
    while start < end and data[start] == joined[at]:
        start, at = start + 1, at + 1
    return bool(start == end and joined[at] == LINE_FEED)


def distinct_cells(data: Array, starts: Array, ends: Array, joined: Array, which: Array) -> int:
    """List a column's texts once each, a line apiece, and say `which` each row has.

    Returns the length of the list. Where the hash table is crowded, a text is listed again.
    """
    slots = np.full((2 * len(starts) + PROBES, 2), -1, np.int32)  # a place in the list, its number
    length = count = 0
    for row in range(len(starts)):
        start, end, code = starts[row], ends[row], 0
        for i in range(start, end):
            code = (code + data[i]) * 1_000_003 & 0xFFFFFFFFFF
        slot = code % (2 * len(starts) + 1)
        for _ in range(PROBES - 1):
            if slots[slot, 0] < 0 or _is_at(data, start, end, joined, slots[slot, 0]):
                break
            slot += 1
        if slots[slot, 0] < 0 or not _is_at(data, start, end, joined, slots[slot, 0]):
            slots[slot, 0], slots[slot, 1] = length, count
            for i in range(start, end):
                joined[length + i - start] = data[i]
            joined[length + end - start] = LINE_FEED
            length, count = length + end - start + 1, count + 1
        which[row] = slots[slot, 1]
    return length
