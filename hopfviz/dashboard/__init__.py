"""The Panel dashboard: a sidebar that all tabs share, and one view for each tab."""

from hopfviz.dashboard.session.process import tune_process
from hopfviz.dashboard.shell import create_app

__all__ = ["create_app", "tune_process"]
