"""Circuits for a quantum computer, their exact values, and the score of its counts."""

from hopfviz.device.benchmark import DeviceTest
