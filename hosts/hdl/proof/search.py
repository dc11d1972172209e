"""Settles each rule of a problem, trying the engines in turn for longer and longer."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from functools import partial

from .engines import Answer, Engine, ask
from .problem import Problem

#: Stands among the rules for the latching of a whole frame, which should be possible.
COVER = "whole_frame"

#: One round: each engine, its seconds, and whether the upper bits of dividers are set free.
_ROUND = (
    (Engine.PDR, 1, False),
    (Engine.REACH, 2, True),
    (Engine.SIMULATE, 1, False),
    (Engine.REACH, 3, False),
)
_GROWTH = 4

#: The seconds for a try at all rules at once, and for the last, bounded search of each.
_TOGETHER, _BOUNDED = 6, 10


def search(
    problem: Problem, seconds: float, steps: int, tell: Callable[[int], None]
) -> dict[str, Answer]:
    """An answer for each rule and for `COVER`. `tell` is given the number still open.

    What is open after `seconds` is searched for at least `steps`, if that can be done.
    """
    deadline = time.monotonic() + seconds
    targets = {**problem.broken, COVER: problem.whole_frame}
    answers = dict.fromkeys(targets, Answer())

    def still_open() -> list[str]:
        names = [name for name, answer in answers.items() if not answer.is_final]
        tell(len(names))
        return names

    def attempt(name: str, engine: Engine, share: float, coarse: bool = False) -> None:
        left = share if engine is Engine.BOUNDED else min(share, deadline - time.monotonic())
        if left > 0:
            aiger = problem.aig.aiger(targets[name], problem.slow_bits if coarse else ())
            answer = ask(engine, aiger, left, steps + 1)
            is_news = answer.is_final or answer.steps > answers[name].steps
            if answer.never or (is_news and not coarse):  # A coarse trace may be no real one.
                answers[name] = answer

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        cover = pool.submit(attempt, COVER, Engine.SIMULATE, 1)
        if not problem.slow_bits:
            answers |= _together(problem, deadline)
        cover.result()
        scale = 1
        while still_open() and time.monotonic() < deadline:
            for engine, share, coarse in _ROUND:
                if problem.slow_bits or not coarse:
                    one = partial(attempt, engine=engine, share=share * scale, coarse=coarse)
                    list(pool.map(one, still_open()))
            scale *= _GROWTH
        shallow = [name for name in still_open() if answers[name].steps < steps]
        list(pool.map(partial(attempt, engine=Engine.BOUNDED, share=_BOUNDED), shallow))
    return answers


def _together(problem: Problem, deadline: float) -> dict[str, Answer]:
    """Most designs are small enough for one search to settle all the rules."""
    answers: dict[str, Answer] = {}
    aig = deepcopy(problem.aig)  # It gains gates here, while the cover's thread reads the other.
    while (left := deadline - time.monotonic()) > 0 and len(answers) < len(problem.broken):
        rules = [rule for rule in problem.broken if rule not in answers]
        any_broken = aig.any(problem.broken[rule] for rule in rules)
        answer = ask(Engine.REACH, aig.aiger(any_broken), min(left, _TOGETHER))
        if answer.inputs is None:
            return answers | dict.fromkeys(rules, answer)
        broken = problem.first_broken(aig.steps(answer.inputs)).keys() & rules
        assert broken, "ABC's trace breaks no rule"
        answers |= dict.fromkeys(broken, answer)
    return answers
