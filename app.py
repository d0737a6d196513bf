"""The hopfviz dashboard. Run it with ``panel serve app.py --address localhost``."""

from hopfviz.dashboard import create_app, tune_process

tune_process()
create_app(deferred=True).servable()
