"""Every sphere that misclassifies the fewest points, by exhaustive search.

A point x is inside the sphere of centre c and radius R when its power |x|² − 2 c·x + k is
negative, where k = |c|² − R². That is linear in z = (c, k), so each point, and each bound on the
centre, is a half-space of four dimensions, and the spheres that get the same points right form a
convex polytope. Its edges lie on lines where three of the bounding planes meet. Sweeping all such
lines therefore finds every corner of every best polytope, in time n⁴ log n. To cut n down, branch
and bound on the centre first rules out the points that no best sphere can touch.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice, product
from math import comb

import numpy as np

from solnb._errors import FitError
from solnb._typing import Flags, Floats, Indices

MARGIN = 0.01
"""The power, in MPa, by which a point must clear the surface: 0.0005 MPa^0.5 at a radius of 10."""

_SLACK = 1e-7  # rounding, far below the margin
_ENDLESS = 1e5  # the bound on k, which only a sphere with no point outside it reaches
_CHUNK = 2000
_HALVINGS = 12
_MOST_PAIRS = 1 << 20  # of a point and a corner, at once
_OCTANTS = np.array(list(product((-1, 1), repeat=3)))


@dataclass(frozen=True)
class Spheres:
    """The best spheres: the smallest of them, and the corners (c, k) of the set of all."""

    centre: Floats
    radius: float
    corners: Floats
    choices: Flags
    """Each row is a different set of points that a best sphere gets wrong."""

    @property
    def largest_radius(self) -> float:
        """R² is convex in z, so it is greatest at a corner."""
        if self.corners[:, 3].min() < -_ENDLESS / 2:
            return np.inf
        return float(np.sqrt(_squared_radius(self.corners).max()))

    def agree_on(self, points: Floats) -> Flags:
        """Whether all best spheres put a point on the same side."""
        rows, agreed = points.reshape(-1, 3), []
        for chunk in np.array_split(rows, 1 + len(rows) * len(self.corners) // _MOST_PAIRS):
            power = (chunk**2).sum(axis=1)[:, None] + _slopes(chunk) @ self.corners.T
            agreed.append((power.max(axis=1) <= 0) | (power.min(axis=1) > 0))
        return np.concatenate(agreed).reshape(points.shape[:-1])


def best_spheres(points: Floats, inside: Flags, low: Floats, high: Floats) -> Spheres:
    """The spheres, centred from `low` to `high`, that best hold the `inside` points alone."""
    count = len(points)
    side = np.where(inside, 1.0, -1.0)
    # Half-spaces normals @ z <= limits: the points, then the bounds.
    normals = np.vstack([side[:, None] * _slopes(points), np.eye(4), -np.eye(4)])
    limits = np.r_[-side * (points**2).sum(axis=1) - MARGIN, high, _ENDLESS, -low, _ENDLESS]
    weights = np.r_[np.ones(count, int), np.full(8, count + 1)]  # a bound outweighs all points

    best = 0
    found: list[Floats] = []
    planes = np.r_[np.flatnonzero(_touchable(points, inside, low, high)), count + np.arange(8)]
    for triples in _triples(planes):
        score, corners = _sweep(normals, limits, weights, triples)
        if score > best:
            best, found = score, []
        if score == best:
            found.append(corners)
    corners = np.vstack(found)
    wrong = corners @ normals[:count].T > limits[:count] + 10 * _SLACK
    choices, polytope = np.unique(wrong, axis=0, return_inverse=True)
    if (choices[:, inside].all(axis=1)).any():
        raise FitError("No sphere does better than calling every solvent bad. Check the scores.")

    kept = np.hstack([~choices, np.ones((len(choices), 8), bool)])
    smallest = [
        _smallest(normals[rows], limits[rows], corners[polytope == i])
        for i, rows in enumerate(kept)
    ]
    # The centre settles a tie in radius, so that the order of the points does not.
    z = min(smallest, key=lambda z: tuple(np.round([_squared_radius(z), *z], 5)))
    return Spheres(np.clip(z[:3], low, high), float(np.sqrt(_squared_radius(z))), corners, choices)


def _slopes(points: Floats) -> Floats:
    """The derivatives of each point's power by z."""
    return np.concatenate([-2 * points, np.ones((*points.shape[:-1], 1))], axis=-1)


def _squared_radius(z: Floats) -> Floats:
    return np.asarray((z[..., :3] ** 2).sum(axis=-1) - z[..., 3])


def _touchable(points: Floats, inside: Flags, low: Floats, high: Floats) -> Flags:
    """The points that may lie on the surface of a best sphere.

    Across a cell of centres, a point's power is its squared distance from the cell's middle, give
    or take a `play`, less a level that all points share. A cell is dropped when, even with all the
    play in its favour, no level gets as many points right as some sphere is known to.
    """
    cells, half, known = (low + high)[None] / 2, (high - low) / 2, 0
    for _ in range(_HALVINGS):
        half = half / 2
        cells = (cells[:, None] + half * _OCTANTS).reshape(-1, 3)
        kept, touchable = [], np.zeros(len(points), bool)
        for chunk in np.array_split(cells, 1 + len(cells) // _CHUNK):
            offsets = np.abs(points - chunk[:, None])
            squared, play = np.vecdot(offsets, offsets), 2 * offsets @ half + 2 * MARGIN
            known = max(known, _right_by_level(squared, -MARGIN, inside)[0].max())
            right, edges = _right_by_level(squared, play, inside)
            hopeful = right >= known
            lowest = np.where(hopeful, edges[:, :-1], np.inf).min(axis=1, keepdims=True)
            highest = np.where(hopeful, edges[:, 1:], -np.inf).max(axis=1, keepdims=True)
            touchable |= ((squared + play >= lowest) & (squared - play <= highest)).any(axis=0)
            kept.append(chunk[hopeful.any(axis=1)])
        cells = np.vstack(kept)
        # Halving again would cost more than sweeping the lines that these points leave.
        if 8 * len(cells) > comb(touchable.sum() + 8, 3) // 4:
            break
    return touchable


def _right_by_level(
    squared: Floats, favour: Floats | float, inside: Flags
) -> tuple[Indices, Floats]:
    """How many points each cell gets right, for levels between one edge and the next."""
    thresholds = squared + np.where(inside, -favour, favour)
    order = np.argsort(thresholds, axis=1)
    gains = np.pad(np.where(inside, 1, -1)[order], ((0, 0), (1, 0)))
    edges = np.take_along_axis(thresholds, order, axis=1)
    edges = np.pad(edges, ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf))
    return np.sum(~inside) + gains.cumsum(axis=1), edges


def _triples(planes: Indices) -> Iterator[Indices]:
    every = combinations(planes.tolist(), 3)
    while chunk := list(islice(every, _CHUNK)):
        yield np.array(chunk)


def _sweep(
    normals: Floats, limits: Floats, weights: Indices, triples: Indices
) -> tuple[int, Floats]:
    """The greatest weight of half-spaces that hold together on these lines, and where they do."""
    planes = normals[triples]
    # The cross product of three vectors in four dimensions.
    minors = [(-1) ** k * np.linalg.det(np.delete(planes, k, axis=2)) for k in range(4)]
    direction = np.stack(minors, axis=1)
    length = np.linalg.norm(direction, axis=1)
    meet = length > 1e-12 * np.linalg.norm(planes, axis=2).prod(axis=1)
    direction = direction[meet] / length[meet, None]
    system = np.concatenate([planes[meet], direction[:, None]], axis=1)
    sides = np.pad(limits[triples[meet]], ((0, 0), (0, 1)))
    origin = np.linalg.solve(system, sides[..., None])[..., 0]

    # Along origin + t direction, each half-space starts or stops holding at one t.
    rate = direction @ normals.T
    rate[np.abs(rate) < 1e-10] = 1e-100  # parallel: it stops at the far end, or before the start
    room = limits - origin @ normals.T
    order = np.argsort((room + _SLACK) / rate, axis=1)
    stops = np.take_along_axis(rate > 0, order, axis=1)
    lost = np.where(stops, weights[order], 0)
    held = lost.sum(axis=1, keepdims=True) + np.cumsum(weights[order] - 2 * lost, axis=1) + lost
    score = int(held.max(initial=0))
    line, place = np.nonzero(held == score)
    plane = order[line, place]
    along = room[line, plane] / rate[line, plane]
    return score, origin[line] + along[:, None] * direction[line]


def _smallest(normals: Floats, limits: Floats, corners: Floats) -> Floats:
    """The least R² in one polytope.

    R² is convex, so that is a corner, or the least on the one, two or three planes that meet in
    some face. Each of those is a linear system: stationary R², with Lagrange multipliers.
    """
    facets = np.flatnonzero((corners @ normals.T > limits - 10 * _SLACK).any(axis=0))
    candidates = [corners]
    for size in (1, 2, 3):
        faces = np.array(list(combinations(facets, size)))
        system = np.zeros((len(faces), 4 + size, 4 + size))
        system[:, :3, :3] = 2 * np.eye(3)
        system[:, 4:, :4], system[:, :4, 4:] = normals[faces], normals[faces].mT
        sides = np.hstack([np.tile([0, 0, 0, 1.0], (len(faces), 1)), limits[faces]])
        regular = np.abs(np.linalg.det(system)) > 1e-9
        candidates.append(np.linalg.solve(system[regular], sides[regular, :, None])[:, :4, 0])
    z = np.vstack(candidates)
    z = z[(z @ normals.T <= limits + 10 * _SLACK).all(axis=1)]
    return np.asarray(z[_squared_radius(z).argmin()])
