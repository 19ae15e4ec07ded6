"""A study's earlier states, so that any change can be taken back."""

from dataclasses import dataclass, field

from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.mappings import SECTION as MAPPINGS

_MOST_STEPS = 30
# Of files that only the history still holds. The last step is kept whatever its size.
_MOST_BYTES = 100 * 2**20


def _differ(one: Study, other: Study) -> bool:
    """A mapping is remembered as a page is drawn, and that is no step of the user's."""
    (files, settings), (other_files, other_settings) = one.work, other.work
    return files != other_files or settings | {MAPPINGS: {}} != other_settings | {MAPPINGS: {}}


@dataclass
class History:
    _noted: Study | None = None
    _earlier: list[Study] = field(default_factory=list)

    def note(self, study: Study) -> None:
        """Whatever has changed since the last note becomes one step."""
        if self._noted and _differ(self._noted, study):
            self._earlier = [*self._earlier, self._noted][-_MOST_STEPS:]
            while len(self._earlier) > 1 and self._bytes_beside(study) > _MOST_BYTES:
                del self._earlier[0]
        if self._noted is None or self._noted.work != study.work:
            self._noted = study.copy()

    def _bytes_beside(self, study: Study) -> int:
        held = {upload for earlier in self._earlier for upload in earlier.uploads.values()}
        return sum(len(upload.data) for upload in held - set(study.uploads.values()))

    def undo(self, study: Study) -> bool:
        """Returns whether there was a step to take back."""
        self.note(study)
        if not self._earlier:
            return False
        self._noted = self._earlier.pop()
        study.become(self._noted.copy())
        return True
