"""The static site: its builder, and in `browser/` the page that runs a notebook with Pyodide."""
