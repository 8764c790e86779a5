"""The plots of docs/figures.md."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

Series = Mapping[str, Sequence[tuple[float, float]]]
MARKERS = "so^vDPX*"


def draw(series: Series, line: str, labels: tuple[str, str]) -> Figure:
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    for marker, (name, points) in zip(MARKERS, series.items(), strict=False):
        axes.plot(*zip(*points, strict=True), marker=marker, linestyle=line, alpha=0.8, label=name, clip_on=False)
    axes.set(xscale="log", xlabel=labels[0], ylabel=labels[1])
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def quality(series: Series, file: Path) -> None:
    """Each point is one solver on one graph: its seconds, and the per cent of the optimum that it lost."""
    figure = draw(series, "none", ("seconds to solve", "lost, in % of the optimum"))
    figure.axes[0].set_yscale("symlog", linthresh=0.01)
    figure.axes[0].set_ylim(0, 100)
    figure.axes[0].yaxis.set_major_formatter("{x:g}")
    figure.savefig(file, dpi=110)


def rounds(series: Series, file: Path) -> None:
    """Each line is one family: its edges, and the rounds that they took."""
    figure = draw(series, "solid", ("edges", "rounds to a proven 1 %"))
    figure.axes[0].set_ylim(bottom=0)
    figure.savefig(file, dpi=110)
