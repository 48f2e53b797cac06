"""Makes recipes of piles."""
