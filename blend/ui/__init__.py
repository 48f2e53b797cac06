"""What the pages share: session state, widgets and figures."""
