"""Chooses the bales."""
