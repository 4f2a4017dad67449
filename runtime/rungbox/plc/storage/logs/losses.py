"""The records that a log has dropped, counted by cause."""

import logging
from collections import Counter
from collections.abc import Mapping

log = logging.getLogger(__name__)


class Losses:
    """A cause is told when it begins, whenever its count has doubled, and when it ends."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._counts, self._told = Counter[str](), Counter[str]()

    def note(self, lost: Mapping[str, int]) -> None:
        """What one write has lost. A cause that cost it nothing is over."""
        for cause in [each for each in self._counts if each not in lost]:
            self._tell(cause, "in all")
            del self._counts[cause], self._told[cause]
        self._counts.update(lost)
        for cause in lost:
            if self._counts[cause] > 2 * self._told[cause]:
                self._tell(cause, "so far")

    def end(self) -> None:
        self.note({})

    def _tell(self, cause: str, extent: str) -> None:
        count = self._told[cause] = self._counts[cause]
        records = "1 record has" if count == 1 else f"{count} records have"
        log.error("%s: %s been dropped: %s (%s)", self._label, records, cause, extent)
