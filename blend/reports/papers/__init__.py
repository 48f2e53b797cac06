"""HTML files to print."""
