"""What the pages share: session state, widgets and panels."""
