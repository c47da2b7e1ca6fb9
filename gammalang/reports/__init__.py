"""Pages and source files made from templates."""
