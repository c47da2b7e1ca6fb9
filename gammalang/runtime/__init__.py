"""Everything that a compiled module needs to run. Nothing here imports textX, jinja2 or pynini."""
