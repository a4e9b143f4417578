"""Fixed places for banks: a small ring for each country, and those rings on a large one."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from banknet.report import palette

_NAMED_BANKS = 60  # beyond this, tickers would collide
_NAMED_GROUPS = 9


@dataclass(frozen=True)
class Rings:
    """Everything lies within the square from −1 to 1, with y upwards.

    Attributes:
        banks: by ticker: `country`, `x`, `y` and the `angle` that points out of its ring.
        groups: by code: `x`, `y`, `radius`, `angle` (out of the picture) and `colour`.
        dot: the radius of a bank.
    """

    banks: pd.DataFrame
    groups: pd.DataFrame
    dot: float

    @property
    def half_height(self) -> float:
        """With room for the labels."""
        return float((self.groups["y"].abs() + self.groups["radius"]).max()) + 0.12

    @property
    def fits_tickers(self) -> bool:
        return len(self.banks) <= _NAMED_BANKS and self.fits_names

    @property
    def fits_names(self) -> bool:
        return len(self.groups) <= _NAMED_GROUPS


def arrange(roster: pd.DataFrame) -> Rings:
    """Countries run clockwise in the order in which their markets close."""
    by_group = roster.groupby("country")
    order = by_group["tier"].median().sort_values(kind="stable").index
    sizes = by_group.size()[order].to_numpy()

    # One unit is the distance between neighbouring banks.
    radii = np.where(sizes > 1, 0.5 / np.sin(np.pi / np.maximum(sizes, 2)), 0.0)
    margin = 1.15 if len(sizes) <= _NAMED_GROUPS else 0.6
    orbit, angles = _orbit(radii + margin)
    centres = orbit * np.exp(1j * angles)
    corners = np.outer([-1 - 1j, 1 + 1j], radii + 0.5) + centres
    low = complex(corners.real.min(), corners.imag.min())
    high = complex(corners.real.max(), corners.imag.max())
    scale = 1.9 / max((high - low).real, (high - low).imag)
    centres, radii = (centres - (low + high) / 2) * scale, radii * scale

    banks = []
    for code, centre, radius, outwards in zip(order, centres, radii, angles, strict=True):
        tickers = roster.index[roster["country"] == code]
        around = outwards - 2 * np.pi * (np.arange(len(tickers)) + 0.5) / len(tickers)
        places = centre + radius * np.exp(1j * around)
        columns = {"country": code, "x": places.real, "y": places.imag, "angle": around}
        banks.append(pd.DataFrame(columns, index=tickers))
    dot = float(np.clip(0.2 * scale, 0.006, 0.028))
    groups = {
        "x": centres.real,
        "y": centres.imag,
        "radius": radii + 1.9 * dot,
        "angle": angles,
        "colour": [colour for colour, _ in zip(cycle(palette.GROUPS), order, strict=False)],
    }
    return Rings(pd.concat(banks), pd.DataFrame(groups, index=order), dot)


def _orbit(reaches: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
    """The smallest circle on which each ring has a sector to itself, and each ring's angle."""
    if len(reaches) == 1:
        return 0.0, np.array([np.pi / 2])
    orbit = float(reaches.max())
    while np.arcsin(reaches / orbit).sum() > np.pi:
        orbit *= 1.01
    sectors = np.arcsin(reaches / orbit)
    sectors *= 2 * np.pi / sectors.sum()
    return orbit, np.pi / 2 - (np.cumsum(sectors) - sectors / 2)
