"""One person's work on the next application."""
