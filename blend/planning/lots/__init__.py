"""Makes recipes of lots."""
