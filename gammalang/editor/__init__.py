"""Support for editors: a language server, and a lexer for Pygments."""
