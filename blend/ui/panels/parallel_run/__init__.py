"""The parts of the Parallel run page."""
