"""spaCy: a pipeline component, and a translator for its pattern files."""
