"""The release number, stamped on everything that is stored."""

VERSION = "0.2.0"
