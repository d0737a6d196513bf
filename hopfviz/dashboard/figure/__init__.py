"""A plot on the page: its data, its canvas, and the frame with its share menu."""
