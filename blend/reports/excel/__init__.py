"""Workbooks, and folders of CSV files."""
