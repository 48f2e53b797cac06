"""The parts of the Released page."""
