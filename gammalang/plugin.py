"""All that a plugin may use. See docs/plugins.md."""

from gammalang.errors import GammaError, GammaWarning, Location, did_you_mean, printable
from gammalang.extension.backends import Backend, Effect
from gammalang.extension.formalisms import Body, Component, Formalism, Options, Step
from gammalang.extension.formats import Reader, Writer
from gammalang.extension.hooks import hookimpl
from gammalang.extension.operators import Condition, Operator, e1, e2, s1, s2
from gammalang.extension.views import SpaceView, Token
from gammalang.runtime.sections import damaged, pack, unpack

__all__ = [
    "Backend",
    "Body",
    "Component",
    "Condition",
    "Effect",
    "Formalism",
    "GammaError",
    "GammaWarning",
    "Location",
    "Operator",
    "Options",
    "Reader",
    "SpaceView",
    "Step",
    "Token",
    "Writer",
    "damaged",
    "did_you_mean",
    "e1",
    "e2",
    "hookimpl",
    "pack",
    "printable",
    "s1",
    "s2",
    "unpack",
]
