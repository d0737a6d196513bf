"""The Panel dashboard: a sidebar that all tabs share, and one view for each tab."""

from hopfviz.dashboard.arrival import create_app
from hopfviz.dashboard.notebook import tab
from hopfviz.dashboard.session.process import tune_process

__all__ = ["create_app", "tab", "tune_process"]
