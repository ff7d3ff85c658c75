"""Draws the pictures of the README and of doc/validation.md."""

import io
from pathlib import Path

import numpy
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image

from fields import Snapshot, read_snapshots
from item import Results
from solver import read_csv
from validation_tables import PAPER, cone_curves

COLOURS = {"the": "#555555", "published": "#d55e00", "default": "#0072b2", "uniform": "#009e73"}


def save(figure: Figure, file: Path) -> None:
    """With a palette, which makes the file several times smaller."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=120)
    Image.open(buffer).convert("RGB").quantize(
        256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(file, optimize=True)


def convergence(results: Results) -> Figure:
    figure = Figure(figsize=(7.5, 4.8), layout="constrained")
    axes = figure.subplots()
    for label, loops in cone_curves(results).items():
        axes.loglog([loop["transport_unknowns"] for loop in loops],
                    [loop["error"] for loop in loops], label=label, markersize=4,
                    color=COLOURS[label.split()[0].rstrip(",")],
                    marker="s" if "Q2" in label else "o",
                    linestyle=":" if label == PAPER else "--" if "Q2" in label else "-")
    axes.set(xlabel="transport unknowns, summed over time", ylabel="$L^2$ error at the end time")
    axes.grid(color="0.9")
    axes.legend(frameon=False)
    return figure


def draw_mesh(axes: Axes, snapshot: Snapshot, colour: str, alpha: float) -> None:
    axes.add_collection(PolyCollection(snapshot.corners(), facecolors="none", edgecolors=colour,
                                       linewidths=0.25, alpha=alpha))
    axes.set(xlim=(-1, 2), ylim=(-0.5, 0.5), aspect="equal")
    axes.set_axis_off()


def concentration(folder: Path) -> Figure:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    for axes, snapshot in zip(figure.subplots(2, 2).flat, read_snapshots(folder, "transport")):
        points, triangles, values = snapshot.triangulate("concentration")
        # What lingers at the inlet should not set the scale.
        peak = values[points[:, 0] > -0.9].max()
        axes.tripcolor(*points.T, triangles, numpy.clip(values, 0, peak), shading="gouraud",
                       cmap="inferno", vmin=0, vmax=peak)
        draw_mesh(axes, snapshot, "white", 0.25)
        axes.text(0.5, 0.3, f"t = {snapshot.time:g}", ha="center", va="center", size=12)
        axes.text(0.5, -0.3, f"scale 0 to {peak:.2g}", ha="center", va="center", color="0.4")
    return figure


def meshes(folder: Path) -> Figure:
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    grid = figure.add_gridspec(3, 2, height_ratios=(1, 1, 1.1))
    steps = figure.add_subplot(grid[2, :])
    slabs = read_csv(folder / "slabs.csv")
    for column, (problem, colour) in enumerate((("transport", "#0072b2"), ("flow", "#d55e00"))):
        for row, snapshot in enumerate(read_snapshots(folder, problem)[::2]):
            axes = figure.add_subplot(grid[row, column])
            draw_mesh(axes, snapshot, "black", 1)
            axes.text(0.5, 0.3, f"{problem}\nt = {snapshot.time:g}", ha="center", va="center")
        ends = [0, *(slab["end"] for slab in slabs if slab["problem"] == problem)]
        steps.stairs(numpy.diff(ends), ends, baseline=None, color=colour, label=problem)
    steps.set(xlabel="t", ylabel="step size", yscale="log", xlim=(0, ends[-1]))
    steps.legend(frameon=False, loc="lower right", ncols=2)
    return figure


def draw(results: Results, runs: Path, images: Path) -> None:
    images.mkdir(exist_ok=True)
    save(convergence(results), images / "cone_convergence.png")
    for item, name in (("channel_tight", "channel"), ("channel_published", "channel_published")):
        if item in results and (runs / results[item]["folder"] / "transport.pvd").exists():
            folder = runs / results[item]["folder"]
            save(concentration(folder), images / f"{name}.png")
            save(meshes(folder), images / f"{name}_meshes.png")
