"""The mill in listings, charts and stamps."""
