"""Run in nbval's kernels: make each figure state which of its axes lack a label.

Images are not stored, but this statement is. So nbval keeps it true, and a test can read it.
"""

from matplotlib.axes import Axes
from matplotlib.figure import Figure


def has_label(axes: Axes, direction: str) -> bool:
    if not axes.axison or not axes.get_visible():
        return True
    axis = getattr(axes, f"{direction}axis")
    if not axis.get_visible() or not len(axis.get_ticklocs()):
        return True
    sharing = getattr(axes, f"get_shared_{direction}_axes")().get_siblings(axes)
    labels = [getattr(other, f"get_{direction}label")() for other in sharing]
    return any(label.strip() for label in [*labels, getattr(axes.figure, f"get_sup{direction}label")()])


def unlabelled(figure: Figure) -> list[str]:
    return [
        f"{direction} of panel {number}"
        for number, axes in enumerate(figure.axes, start=1)
        for direction in "xy"
        if not has_label(axes, direction)
    ]


if __name__ == "__main__":
    Figure._repr_json_ = lambda figure: {"unlabelled": unlabelled(figure)}  # type: ignore[attr-defined]
