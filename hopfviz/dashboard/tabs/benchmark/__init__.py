"""The Benchmark tab."""

from hopfviz.dashboard.tabs.benchmark.tab import Benchmark
