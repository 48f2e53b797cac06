"""The mill's things and rules, and the audit of a plan. No solver, no files."""
