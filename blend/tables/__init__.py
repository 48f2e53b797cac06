"""The schema of a case, its checks and its edits."""
