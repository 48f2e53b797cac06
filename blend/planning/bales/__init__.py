"""Picks the bales for a recipe, and puts them in order."""
