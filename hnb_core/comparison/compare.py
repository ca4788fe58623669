"""Run several settings on many problems."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from hnb_core.comparison.audit import audit
from hnb_core.comparison.schedules import fewest_cycles, run_polling
from hnb_core.comparison.table import Comparison, Row
from hnb_core.problems.base import Problem
from hnb_core.search.search import Search
from hnb_core.support.errors import InputError, note, require_whole
from hnb_core.support.processes import in_processes
from hnb_core.support.progress import Cancel, Progress
from hnb_core.trace.settings import SearchSettings, checked_settings


class _Trial(NamedTuple):
    """One setting on one problem."""

    problem: Problem
    settings: SearchSettings
    max_cycles: int | None
    finds_fewest: bool  # False if an earlier setting has the same bounds, and so the same answer


def compare(
    problems: Iterable[Problem] | Mapping[str, Problem],
    settings: Mapping[str, Mapping[str, Any]],
    *,
    max_cycles: int | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Comparison:
    """Search every problem with every setting, and count the work.

    A run on a user's bounds is audited. A run that raises an error becomes a row that says so,
    with a note, and the others go on.

    Parameters
    ----------
    problems : list or dict
        From `random_problems`, or your own. A dict names them, and a list numbers them from 0.
    settings : dict
        Each setting's name, and its keywords for `Search`. Functions may come from a notebook.
    max_cycles : int, optional
        Where to stop a search that has not ended.
    workers : int, optional
        How many processes to use, by default one for each core. With 1, all runs in this process.
    progress, cancel : function, optional
        ``progress(done, total)`` is told of finished runs. Once ``cancel()`` returns True, the
        comparison raises `concurrent.futures.CancelledError`.

    Returns
    -------
    Comparison
        It prints as a summary, and `hnb_viewer.plot` draws it.
    """
    named, checked = _named_problems(problems), _checked_settings(settings)
    require_whole("max_cycles", 0 if max_cycles is None else max_cycles, 0)
    require_whole("workers", 1 if workers is None else workers, 1)
    first_alike = {
        name: next(other for other in checked if _same_bounds(checked[other], checked[name]))
        for name in checked
    }
    keys = [(problem, setting) for problem in named for setting in checked]
    trials = [_Trial(named[p], checked[s], max_cycles, first_alike[s] == s) for p, s in keys]
    outcomes = dict(zip(keys, in_processes(_run, trials, workers, progress, cancel), strict=True))
    rows = [
        {"problem": p, "setting": s}
        | outcomes[p, s]
        | {"fewest": outcomes[p, first_alike[s]]["fewest"]}
        for p, s in keys
    ]
    for name in checked:
        if row := next((row for row in rows if row["setting"] == name and row["error"]), None):
            note(f"The setting {name} failed, first on problem {row['problem']}: {row['error']}.")
    return Comparison(rows, named, checked, max_cycles)


def _run(trial: _Trial, poll: Callable[[], None]) -> Row:
    row: Row = dict.fromkeys(("cycles", "bound_pairs", "fewest", "status", "sound", "best"))
    row |= {"error": "", "hypothesis": None}
    try:
        search = Search.from_settings(trial.problem, trial.settings)
        run_polling(search, trial.max_cycles, poll)
        result = search.run(search.cycles)
        if result.bounds_hold is None and trial.problem.has_evidence:
            audit(search, lambda share: poll())
        row |= {"cycles": result.cycles, "bound_pairs": result.bound_pairs}
        row |= {"status": result.status, "sound": result.bounds_hold}
        if result.bounds_hold is False:
            return row | {"status": "unsound"}
        if search.done:
            state = search.state()
            best = int(state.best(state.leader))
            row |= {"best": trial.problem.name(best), "hypothesis": best}
        if trial.finds_fewest:
            row["fewest"] = fewest_cycles(search, trial.max_cycles, poll, reuse=True)
    except InputError as error:
        return row | {"status": "failed", "error": str(error)}
    return row


def _same_bounds(first: SearchSettings, second: SearchSettings) -> bool:
    return (first.bounds, first.m, first.by) == (second.bounds, second.m, second.by)


def _named_problems(problems: Any) -> dict[Any, Problem]:
    if not isinstance(problems, Iterable):
        raise InputError(f"compare needs a list or a dict of problems, not {problems!r}")
    named = dict(problems if isinstance(problems, Mapping) else enumerate(problems))
    if not named:
        raise InputError("compare needs at least one problem")
    for name, problem in named.items():
        if not isinstance(problem, Problem):
            raise InputError(f"problem {name} is a {type(problem).__name__}, and not a problem")
    return named


def _checked_settings(settings: Any) -> dict[str, SearchSettings]:
    if not (isinstance(settings, Mapping) and settings):
        raise InputError("settings must map at least one name to keywords for Search")
    known, checked = list(inspect.signature(checked_settings).parameters), {}
    for name, keywords in settings.items():
        if not (isinstance(keywords, Mapping) and set(keywords) <= set(known)):
            raise InputError(
                f"the setting {name} must be a dict with some of the keys {', '.join(known)}, "
                f"not {keywords!r}"
            )
        try:
            checked[name] = checked_settings(**keywords)
        except InputError as error:
            raise InputError(f"in the setting {name}, {error}") from None
        if ignored := sorted(checked[name].unused & set(keywords)):
            note(f"The setting {name} ignores {' and '.join(ignored)}.")
    return checked
