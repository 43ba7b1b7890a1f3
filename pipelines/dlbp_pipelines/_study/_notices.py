"""How workers learn of a study: from a task on the central scheduler that names its session."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from dlbp import InputError
from dlbp_pipelines._scheduling import CentralScheduler
from dlbp_pipelines._study._session import Session

_FAMILY = "dlbp.Study"


class Notice:
    """A study's entry on the scheduler's page. No worker can be given it to run."""

    def __init__(self, scheduler: CentralScheduler, session: Session) -> None:
        self._scheduler: Any = scheduler
        self._session = session
        self._id = f"{_FAMILY}_{session.folder.name}"
        self._worker = f"dlbp study {session.folder.name}"

    @contextmanager
    def posted(self) -> Iterator[None]:
        self._session.publish()
        self.renew()
        try:
            yield
        finally:
            self.withdraw()

    def renew(self) -> None:
        """Show the progress. It also restores the notice if the scheduler was restarted."""
        tally = self._session.tally()
        self._set("RUNNING")
        self._scheduler.set_task_status_message(self._id, str(tally))
        self._scheduler.set_task_progress_percentage(self._id, 100 * tally.ended // tally.total)

    def withdraw(self) -> None:
        # The session's folder is what counts; a scheduler that has gone must not hold up the end.
        with suppress(InputError), self._scheduler.impatient():
            self._set("DONE")

    def _set(self, status: str) -> None:
        self._scheduler.add_task(
            worker=self._worker,
            task_id=self._id,
            family=_FAMILY,
            params={"session": os.fspath(self._session.folder)},
            status=status,
            runnable=False,
        )


def posted_sessions(scheduler: CentralScheduler) -> list[Path]:
    """Return the sessions that have not been withdrawn, the oldest first."""
    tasks = scheduler.task_list(search=_FAMILY, limit=False)  # type: ignore[attr-defined]
    notices = [t for t in tasks.values() if t["name"] == _FAMILY and t["status"] != "DONE"]
    return [Path(t["params"]["session"]) for t in sorted(notices, key=lambda t: t["start_time"])]
