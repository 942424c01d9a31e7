"""What the pages draw. Figures are Plotly's JSON, built as plain data."""
