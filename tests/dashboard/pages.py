"""A dashboard without a browser. With no server, every request is answered at once."""

import io

import pandas as pd

from hopfviz.dashboard.links.address import read_address
from hopfviz.dashboard.shell import Dashboard


def opened(address=""):
    """The dashboard that a link opens; ``address`` is what follows the path."""
    return Dashboard(read_address(address))


def shown(dashboard):
    """The visible tab's view."""
    return dashboard.view(dashboard.store.tab)


def problems(dashboard):
    """Why each figure of the visible tab is not up to date, for those that are not."""
    frames = {name: figure.frame for name, figure in shown(dashboard).figures.items()}
    return {name: frame.problem for name, frame in frames.items() if frame.status != "ready"}


def messages(dashboard):
    """The refusals on show in the visible tab, by the label of the control that they are under."""
    controls = (control for control, _ in shown(dashboard).controls)
    return {control.widget.label: control.message for control in controls if control.message}


def shared_table(figure):
    """The CSV file of a figure's share menu."""
    return pd.read_csv(io.BytesIO(figure.shared("csv")()), comment="#")


def snippet_result(figure):
    """What the Python snippet of a figure's share menu computes."""
    exec(figure.shared("py")(), names := {"print": lambda _: None})
    return names["result"]


def legend(figure):
    """The entries of a figure's legend, as the browser gets them."""
    [pane] = figure.canvas.pane
    return [item.label.value for item in pane.object.legend[0].items]
