"""What one rung's lines say, and whether that can be edited as a drawing."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from rungbox.program.catalog import CATALOG
from rungbox.program.catalog.spec import Role
from rungbox.program.language.diagnostics import Report
from rungbox.program.language.drawing.circuit import Branch, Element, TooLarge, circuit
from rungbox.program.language.drawing.layout import Diagram, arrange
from rungbox.program.language.program import Instruction
from rungbox.program.language.rungs import split_rungs
from rungbox.program.language.sketch import tree
from rungbox.program.language.sketch.tree import Fork, Group, Series, Stop

MAX_ELEMENTS = 200
_GAP = CATALOG["NOP"]


class Reading:
    """Rungs with the same code share one. Its places count lines from the rung's first."""

    def __init__(self, codes: Sequence[str], instructions: Sequence[Instruction]) -> None:
        self.codes, self.instructions = codes, instructions

    @cached_property
    def meaning(self) -> tuple[str, ...]:
        """Equal for two rungs that do the same, whatever their notation and names."""
        return tuple(each.spelled(by_name=False) for each in self.instructions)

    @property
    def is_unfinished(self) -> bool:
        return any(each.is_blank for each in self.instructions)

    @property
    def opening(self) -> Role | None:
        return self.instructions[0].spec.role if self.instructions else None

    @cached_property
    def _circuit(self) -> Branch | None:
        if not self.instructions or any(map(_is_garbled, self.instructions)):
            return None
        try:
            return circuit(self.instructions)
        except (TooLarge, IndexError):  # the second, where a stack is unbalanced
            return None

    def tree(self) -> Series:
        """A new one each time. It is empty if the rung cannot even be drawn."""
        return tree.grown(self._circuit) if self._circuit else []

    @cached_property
    def obstacle(self) -> str:
        """Why it cannot be edited as a drawing; empty if it can."""
        if not (root := self.tree()):
            return "it cannot be drawn"
        drawn = [each for stop in tree.stops(root) if (each := stop.instruction)]
        if len(drawn) > MAX_ELEMENTS:
            return f"it has more than {MAX_ELEMENTS} elements"
        if len(split_rungs(self.instructions, Report()).ranges) > 1:
            return "its line holds more than one rung"
        if len(drawn) > 1 and any(each.spec.role is Role.MARK for each in drawn):
            return "it runs over a label"
        if len(drawn) != len(set(drawn)) or not all(_paths(root)):
            return "it uses one result twice"
        if missing := [
            each.spec.key
            for each in self.instructions
            if each.spec.role not in tree.JOINTS and each not in drawn
        ]:
            return f"a drawing has no place for its {missing[0]}"
        return ""

    def diagram(self, has_gaps: bool) -> tuple[Diagram, dict[Instruction, int], list[Stop]]:
        """With the number of each element's and each gap's stop. Only an editable rung has gaps."""
        root, diagram = self.tree(), Diagram(0, [])
        stops = list(tree.stops(root))
        numbers = {each: n for n, stop in enumerate(stops) if (each := stop.instruction)}
        # From the right, so that no gap moves one that is still to come.
        for number, stop in reversed(
            list(enumerate(stops if has_gaps and not self.obstacle else []))
        ):
            if stop.is_gap:
                series, at = stop.trail[-1]
                series.insert(at, gap := tree.drafted(_GAP))
                numbers[gap] = number
        arrange(diagram, _branch(root))
        return diagram, numbers, stops


def _is_garbled(instruction: Instruction) -> bool:
    counts = len(instruction.words), len(instruction.spec.parameters)
    return instruction.guessed or (instruction.faulty and counts[0] != counts[1])


def _paths(series: Series) -> Iterator[Series]:
    for node in series:
        for path in [] if isinstance(node, Instruction) else node.paths:
            yield from (path, *_paths(path))


def _branch(series: Series) -> Branch:
    forks = [path for each in series if isinstance(each, Fork) for path in each.paths]
    return Branch(list(_elements(series)), [_branch(each) for each in forks])


def _elements(series: Series) -> Iterator[Element]:
    for node in series:
        if isinstance(node, Group):
            yield Element(node.instruction, tuple(tuple(_elements(each)) for each in node.paths))
        elif isinstance(node, Instruction):
            yield Element(node)
