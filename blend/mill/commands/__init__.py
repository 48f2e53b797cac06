"""What a person does to a mill. `desk.py` names every command."""
