"""Regular expressions in RE2's syntax, compiled for the scanner in `gammalang.runtime.expressions`."""

from gammalang.expressions.automaton import compile_expressions
from gammalang.expressions.parser import ExpressionError, check

__all__ = ["ExpressionError", "check", "compile_expressions"]
