"""The parallel run: manual and model applications side by side, in one SQLite file."""
