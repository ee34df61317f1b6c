"""Place boxes, arrows and labels so that none covers another. Lengths are in inches; a point is x + yj."""

import functools
import itertools
import random
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

Cell = tuple[int, int]
Ends = tuple[str | None, str | None]

GRAIN = 0.04  # Overlaps are found on a raster of this fineness.
STUB = 0.34  # the length of an arrow from or to the outside
INWARD = [-1, 1j, -1 + 1j, 1 + 1j, -1j, -1 - 1j, 1 - 1j, 1]  # the sides of a box, best first
OUTWARD = [-1j, 1j, 1 - 1j, 1 + 1j, -1 - 1j, -1 + 1j, 1, -1]


class Box(NamedTuple):
    centre: complex
    size: complex

    def holds(self, points: np.ndarray, margin: float) -> np.ndarray:
        away, reach = points - self.centre, self.size / 2
        return (abs(away.real) < reach.real + margin) & (abs(away.imag) < reach.imag + margin)

    def cells(self) -> set[Cell]:
        low, high = (self.centre - self.size / 2) / GRAIN, (self.centre + self.size / 2) / GRAIN
        columns = range(round(low.real), round(high.real) + 1)
        return set(itertools.product(columns, range(round(low.imag), round(high.imag) + 1)))


class Arrow(NamedTuple):
    line: np.ndarray
    label: Box


def grid_positions(states: Sequence[str], links: Sequence[tuple[str, str]]) -> dict[str, complex]:
    """Anneal towards short arrows that run rightwards and do not cross. Whole costs make it repeatable."""
    columns = 4 if len(states) <= 10 else 5
    cells = [complex(x, -y) for y in range(columns) for x in range(columns)]
    order = [states[0]]  # downstream from the first state
    for state in order:
        order += [b for b in dict.fromkeys(b for a, b in links if a == state) if b not in order]
        order += [s for s in states if s not in order][: state == order[-1]]
    pairs = sorted({tuple(sorted(map(order.index, link))) for link in links})

    def cost(at: list[complex]) -> float:
        lines, used = [(at[a], at[b]) for a, b in pairs], at[: len(order)]
        total = 2 * used[0].real + 2 * len({z.imag for z in used}) - min(z.imag for z in used)
        for a, b in lines:
            across, up = (b - a).real, (b - a).imag
            total += 2 * across**2 + 3 * up**2 + 4 * (across < 0) + (up > 0)
            total += 60 * sum(z in used for z in _passed(a, b))
        return total + 16 * sum(itertools.starmap(_cross, itertools.combinations(lines, 2)))

    chance, best = random.Random(0), (cost(cells), cells)
    for _ in range(4):
        now = cost(cells), cells
        for slack in range(400 * len(order), 0, -1):
            at, a, b = now[1].copy(), chance.randrange(len(order)), chance.randrange(len(cells))
            at[a], at[b] = at[b], at[a]
            if (trial := cost(at)) <= now[0] + chance.random() ** 3 * slack / (12 * len(order)):
                now = trial, at
                best = now if trial < best[0] else best
    return dict(zip(order, best[1], strict=False))


@functools.cache
def _passed(a: complex, b: complex) -> list[complex]:
    """The other grid points that a line comes close to."""
    points = [a + (b - a) * k / 24 for k in range(25)]
    near = {complex(round(z.real), round(z.imag)): z for z in points if abs(z - np.round(z)) < 0.35}
    return [z for z in near if z not in (a, b)]


@functools.lru_cache(maxsize=2**16)
def _cross(one: tuple[complex, complex], other: tuple[complex, complex]) -> bool:
    def parts(a: complex, b: complex, c: complex, d: complex) -> bool:
        return ((b - a).conjugate() * (c - a)).imag * ((b - a).conjugate() * (d - a)).imag < 0

    return parts(*one, *other) and parts(*other, *one)


def arrange(boxes: Mapping[str, Box], ends: Sequence[Ends], sizes: Sequence[complex]) -> list[Arrow] | None:
    """An arrow for each pair of ends, with a label of the given size. None if they do not fit."""
    taken = Counter(cell for box in boxes.values() for cell in box.cells())
    if max(taken.values()) > 1:
        return None
    lines: dict[int, np.ndarray] = {}
    for k, (source, target) in enumerate(ends):
        if source and target:
            twins = [j for j, pair in enumerate(ends) if set(pair) == {source, target}]
            shift = 0.15 * (twins.index(k) - (len(twins) - 1) / 2) * (1 if source < target else -1)
            if (line := _route(boxes, source, target, shift)) is None:
                return None
            lines[k] = line
            taken.update(_trace(line))
    options: list[list[tuple[Arrow, set[Cell]]]] = []
    for k, ((source, target), size) in enumerate(zip(ends, sizes, strict=True)):
        if k in lines:
            # A label that stood as near to another arrow could be read as that one's.
            others = [line for j, line in lines.items() if j != k]
            labels = [b for b in _beside(lines[k], size) if not any(b.holds(o, 0.13).any() for o in others)]
            if not labels:
                return None
            options.append([(Arrow(lines[k], label), label.cells()) for label in labels])
        else:
            box = boxes[str(source or target)]
            stubs = [_stub(box, side, size, not source) for side in (OUTWARD if source else INWARD)]
            options.append([(stub, stub.label.cells() | _trace(stub.line, 0.09)) for stub in stubs])
    chance, chosen = random.Random(0), [choices[0] for choices in options]
    taken.update(cell for _, cells in chosen for cell in cells)
    for _ in range(30):
        before = [id(option) for option in chosen]
        for k in chance.sample(range(len(options)), len(options)):
            taken.subtract(chosen[k][1])
            chosen[k] = min(options[k], key=lambda option: sum(taken[cell] for cell in option[1]))
            taken.update(chosen[k][1])
        if before == [id(option) for option in chosen]:
            break
    is_clear = all(taken[cell] == 1 for _, cells in chosen for cell in cells)
    return [arrow for arrow, _ in chosen] if is_clear else None


def _route(boxes: Mapping[str, Box], source: str, target: str, shift: float) -> np.ndarray | None:
    """The straightest line that meets no other box."""
    start, end, along = boxes[source].centre, boxes[target].centre, np.linspace(0, 1, 401)
    for bend in (0, 0.45, -0.45, 0.7, -0.7, 1, -1):
        aside = 1j * (end - start) / abs(end - start) * (shift + 4 * bend * along * (1 - along))
        line = start + (end - start) * along + aside
        line = line[~(boxes[source].holds(line, 0.03) | boxes[target].holds(line, 0.03))]
        others = (box for name, box in boxes.items() if name not in (source, target))
        if len(line) > 80 and not any(box.holds(line, 0.1).any() for box in others):
            return line
    return None


def _beside(line: np.ndarray, size: complex) -> list[Box]:
    labels = []
    for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8):
        k = int(share * len(line))
        normal = 1j * (line[k + 1] - line[k]) / abs(line[k + 1] - line[k])
        normal *= 1 if normal.imag + 0.01 * normal.real > 0 else -1
        gap = (abs(normal.real) * size.real + abs(normal.imag) * size.imag) / 2 + 1.55 * GRAIN
        labels += [Box(line[k] + side * normal * gap, size) for side in (1, -1)]
    return labels


def _stub(box: Box, side: complex, size: complex, is_inflow: bool) -> Arrow:
    def rim(size: complex) -> complex:
        return complex(side.real * size.real, side.imag * size.imag) / 2

    line = box.centre + rim(box.size) + side / abs(side) * np.linspace(0.03, STUB, 30)
    offset = rim(size) if not side.imag else complex(rim(size).real / 2, rim(size).imag)
    return Arrow(line[::-1] if is_inflow else line, Box(line[-1] + offset + side * 0.02, size))


def _trace(line: np.ndarray, width: float = 0) -> set[Cell]:
    points = line[10:-10] if width else line  # A stub's ends touch its box and its label.
    return set().union(*(Box(point, complex(width, width)).cells() for point in points))
