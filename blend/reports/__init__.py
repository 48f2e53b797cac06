"""What people are given to read: listings, figures, workbooks, print-outs and the report."""
