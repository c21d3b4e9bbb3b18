"""Plots as SVG."""

import os
from dataclasses import dataclass, field

from . import _papu
from ._contract import Path


@dataclass(frozen=True)
class Plot:
    """A plot with its legend. A notebook shows it, and `title` suits a caption."""

    name: str
    title: str
    svg: str = field(repr=False)

    def save(self, path: Path) -> None:
        """Writes the SVG file, whole or not at all."""
        if os.path.splitext(path)[1].lower() not in ("", ".svg"):
            raise ValueError("a plot is saved as SVG; end the name with .svg")
        _papu.write(path, self.svg)

    def _repr_svg_(self) -> str:
        return self.svg
