"""The hopfviz dashboard. Run it with ``panel serve app.py``."""

from hopfviz.dashboard import create_app

create_app().servable()
