"""Boxes and curves, in pixels. A point is a complex number, and y grows downwards."""

from collections.abc import Iterable
from typing import NamedTuple


class Box(NamedTuple):
    centre: complex
    size: complex

    @property
    def corner(self) -> complex:
        """The top left one."""
        return self.centre - self.size / 2

    def meets(self, other: "Box") -> bool:
        apart, reach = self.centre - other.centre, (self.size + other.size) / 2
        return abs(apart.real) < reach.real and abs(apart.imag) < reach.imag

    def holds(self, point: complex) -> bool:
        return self.meets(Box(point, 0))

    def grown(self, margin: float) -> "Box":
        return Box(self.centre, self.size + 2 * margin * (1 + 1j))

    def moved(self, by: complex) -> "Box":
        return Box(self.centre + by, self.size)


class Curve(NamedTuple):
    """A quadratic Bezier curve."""

    start: complex
    control: complex
    end: complex

    @classmethod
    def between(cls, start: complex, end: complex, bulge: complex = 0) -> "Curve":
        """The curve whose middle lies `bulge` away from that of the straight line."""
        return cls(start, (start + end) / 2 + 2 * bulge, end)

    def at(self, t: float) -> complex:
        return (1 - t) ** 2 * self.start + 2 * t * (1 - t) * self.control + t**2 * self.end

    def points(self, spacing: float) -> list[complex]:
        """An odd number of points from start to end, about `spacing` apart."""
        length = abs(self.control - self.start) + abs(self.end - self.control)
        steps = 2 * int(length / spacing / 2) + 2
        return [self.at(i / steps) for i in range(steps + 1)]

    def reversed(self) -> "Curve":
        return Curve(self.end, self.control, self.start)

    def moved(self, by: complex) -> "Curve":
        return Curve(self.start + by, self.control + by, self.end + by)


def hull(points: Iterable[complex]) -> Box:
    """The smallest box around some points."""
    xs, ys = zip(*((point.real, point.imag) for point in points), strict=True)
    low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
    return Box((low + high) / 2, high - low)


def largest(sizes: Iterable[complex]) -> complex:
    """The greatest width with the greatest height."""
    return hull([0, *sizes]).size


def crosses(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether the segments ab and cd cross, away from their ends."""

    def turn(origin: complex, one: complex, other: complex) -> float:
        return ((one - origin).conjugate() * (other - origin)).imag

    return turn(a, b, c) * turn(a, b, d) < -1e-9 and turn(c, d, a) * turn(c, d, b) < -1e-9
