"""The ledger's file: all SQL, its versions and formats, and backups."""
