"""Spreadsheets in; workbooks and print-outs out."""
