"""The app's entry point: `streamlit run app.py`."""

from blend.ui import shell

shell.run()
