"""Released: each application that went to the floor."""
