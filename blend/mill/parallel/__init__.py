"""The parallel run: the team's side against the model's."""
