"""Tables for people, the same on screen, in the terminal and in a workbook."""
