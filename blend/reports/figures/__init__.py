"""Plotly figures, each with its data. No Streamlit here, so that reports can use them too."""
