"""The exchange with a tab: an action comes in, and what the tab should now show goes out."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import count
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, validate_call

from xrrmeta._app import (
    file_actions,
    forest_controls,
    roles,
    setting_actions,
    study_actions,
    subgroup_columns,
    uploads,
)
from xrrmeta._app.readiness import blockers
from xrrmeta._app.session import Session
from xrrmeta._app.view import page_view
from xrrmeta._app.wording import in_screen_words
from xrrmeta._errors import InputError

_CHANGES: dict[str, Callable[..., None]] = {
    action.__name__: action
    for action in (
        file_actions.add_files,
        file_actions.add_example,
        file_actions.remove_files,
        file_actions.set_aside,
        roles.set_role,
        roles.set_side,
        roles.confirm_roles,
        roles.discard_roles,
        roles.take_offer,
        roles.reset_sheet,
        study_actions.swap_arms,
        study_actions.name_arm,
        study_actions.tick_outcome,
        study_actions.tick_study,
        study_actions.correct_count,
        study_actions.undo_edits,
        subgroup_columns.form_subgroups,
        forest_controls.lay_out,
        setting_actions.choose,
        setting_actions.set_trial_side,
        setting_actions.tick_trial,
    )
}
# They mean the same whatever the tab shows.
_ADDITIONS = (file_actions.add_files.__name__, file_actions.add_example.__name__)
_OUT_OF_DATE = (
    "That was not done, since the work had been changed in another tab. This tab now shows it as "
    "it is."
)
_MALFORMED = "The request is not one that the page makes."


class Request(BaseModel, extra="forbid", defer_build=True):
    # The revision that the tab shows. An action on any other is refused.
    revision: int = -1
    opened: list[str] = []
    # "look" only asks, and "poll" asks for the view only if it has changed.
    action: str = "look"
    arguments: dict[str, Any] = {}


class Tabs:
    def __init__(self, session: Session) -> None:
        self._session = session
        # Replies can overtake each other on their way, so they are numbered.
        self._replies = count(1)

    def answer(self, body: Any) -> dict[str, Any]:
        try:
            request = Request.model_validate(body)
        except ValidationError:
            raise InputError(_MALFORMED) from None
        session, reply = self._session, dict[str, Any]()
        with session.lock:
            is_current = request.revision == session.revision
            try:
                self._act(request, is_current)
            except ValidationError:
                raise InputError(_MALFORMED) from None
            except InputError as error:
                reply = {"refusal": str(error)}
            finally:
                _discard_arrivals(request)
            if not (request.action == "poll" and is_current):
                reply["view"] = page_view(session.state, {*request.opened})
            job = dict(session.runner.status())
            if "error" in job:
                job["error"] = " ".join(map(in_screen_words, job["error"].splitlines()))
            return reply | {
                "number": next(self._replies),
                "revision": session.revision,
                "wasCurrent": is_current,
                "notices": session.notices,
                "job": job
                | {"downloads": list(session.runner.downloads), "isBusy": session.runner.is_busy},
            }

    def _act(self, request: Request, is_current: bool) -> None:
        session = self._session
        if request.action in ("look", "poll"):
            return
        if request.action == "cancel":
            session.runner.cancel()
        elif not (is_current or request.action in _ADDITIONS):
            raise InputError(_OUT_OF_DATE)
        elif request.action == "start":
            if obstacles := blockers(session.state):
                raise InputError(f"Nothing was started. {obstacles[0]}")
            session.start(str(request.arguments.get("kind")))
            session.notices = []
        elif request.action in _CHANGES:
            with session.changing() as change:
                _checked(request.action)(change, **request.arguments)
        else:
            raise InputError(_MALFORMED)


@cache
def _checked(name: str) -> Callable[..., None]:
    """Give the action, made to check its arguments against their annotations."""
    return validate_call(config=ConfigDict(arbitrary_types_allowed=True))(_CHANGES[name])


def _discard_arrivals(request: Request) -> None:
    """Delete the files that were sent for this request and not taken in."""
    if request.action == "add_files":
        with suppress(TypeError, ValueError):
            tickets = {ticket for ticket, _ in request.arguments.get("arrivals", ())}
            for path in uploads.listed(uploads.ARRIVALS):
                if path.name in tickets:
                    path.unlink()
