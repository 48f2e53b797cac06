"""The rules of sign-in: how it is set up, and whom it lets in."""
