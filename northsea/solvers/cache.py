"""Each shape of model is built and compiled once in a thread."""

import threading
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any

from northsea.solvers.linear import LinearProgram
from northsea.solvers.nonlinear import NonlinearProgram
from northsea.solvers.program import Program

# solver(build, shape, nonlinear=False), as `compiled` below.
Solver = Callable[..., Any]


def compiled(build: Callable[[Any], Any], shape: Hashable, nonlinear: bool = False) -> Program:
    """`build(shape)`, with no memory of earlier solves. Set every parameter before solving.

    The program is the caller's until the same shape is next asked for in this thread.
    """
    program = _compile(build, shape, nonlinear, threading.get_ident())
    program.reset()
    return program


@lru_cache(maxsize=32)
def _compile(build: Callable[[Any], Any], shape: Hashable, nonlinear: bool, thread: int) -> Program:
    model = build(shape)
    return NonlinearProgram(model, warm_duals=True) if nonlinear else LinearProgram(model)
