"""From bytes to tables: file formats, the layouts of a sheet, and whole cases."""
