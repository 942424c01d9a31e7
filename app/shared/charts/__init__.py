"""The network's map and the time-space diagram. Figures are Plotly's JSON, built as plain data."""
