"""One description of what to compute, which a file, a URL, a snippet and a scan all share."""

from hopfviz.experiment.description import Experiment, scan
