"""The mill as a value: its stock, blends and releases. The folders store it, change it and show it."""
