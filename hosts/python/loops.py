"""Makes the user's loops take time, so that one which calls nothing still ends with the run."""

import ast
import builtins
from importlib.machinery import SourceFileLoader
from types import CodeType

from .clock import MS, clock
from .failures import is_users

_TURN, _SPIN = "__a627x_turn__", "__a627x_spin__"

#: This many turns with no time passing are charged a millisecond. That is about true of a
#: Raspberry Pi, and too coarse to lengthen a short pulse and hide that it is short.
_TURNS = 1000

#: What a loop's test may be made of, if only another thread can change its outcome.
_INERT = (ast.Name, ast.Constant, ast.UnaryOp, ast.BoolOp, ast.Compare)
_OPERATORS = (ast.unaryop, ast.boolop, ast.cmpop, ast.expr_context)


def compile_timed(source: bytes, file: str) -> CodeType:
    """Compile with a call at the head of each loop's body. The lines keep their numbers."""
    try:
        tree = ast.parse(source, file)
    except SyntaxError as error:
        raise error.with_traceback(None) from None  # Python shows no frame of its parser.
    for loop in ast.walk(tree):
        if isinstance(loop, ast.While | ast.For):
            name = ast.Name(_SPIN if _only_spins(loop) else _TURN, ast.Load())
            loop.body.insert(0, ast.copy_location(ast.Expr(ast.Call(name, [], [])), loop))
    return compile(ast.fix_missing_locations(tree), file, "exec", dont_inherit=True)


def install() -> None:
    """Do the same to the user's own modules as they are imported. No bytecode is saved."""
    get_code = SourceFileLoader.get_code

    def get_timed_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        if is_users(loader.path):
            return compile_timed(loader.get_data(loader.path), loader.path)
        return get_code(loader, name)

    SourceFileLoader.get_code = get_timed_code  # type: ignore[method-assign, assignment]
    vars(builtins).update({_TURN: _Turns().take, _SPIN: lambda: clock.wait(watching=True)})


def _only_spins(loop: ast.While | ast.For) -> bool:
    def does_nothing(statement: ast.stmt) -> bool:
        is_constant = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
        return is_constant or isinstance(statement, ast.Pass | ast.Continue)

    return (
        isinstance(loop, ast.While)
        and all(map(does_nothing, loop.body))
        and all(isinstance(node, _INERT + _OPERATORS) for node in ast.walk(loop.test))
    )


class _Turns:
    def __init__(self) -> None:
        self._count = self._at = 0

    def take(self) -> None:
        if self._at != clock.now:
            self._at, self._count = clock.now, 0
        self._count += 1
        if self._count == _TURNS:
            clock.work += _TURNS // 10
            clock.compute(MS)
