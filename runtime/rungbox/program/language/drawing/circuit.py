"""A rung's instruction list as a circuit: elements in series, in parallel, and branching."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rungbox.program.catalog.spec import Role
from rungbox.program.language.program import Instruction

# A rung that reuses results can describe a circuit far larger than its text.
MAX_ELEMENTS = 4000
MAX_NESTING = 100


class TooLarge(Exception):
    """A rung that is better listed than drawn."""


@dataclass(frozen=True, eq=False)
class Element:
    """One instruction, or paths side by side, or an instruction with a path to each input."""

    instruction: Instruction | None
    paths: tuple["Path", ...] = ()
    size: int = 1
    depth: int = 0


Path = tuple[Element, ...]  # in series, from the rail


@dataclass
class Branch:
    """Elements in series, and the branches that fan out after them."""

    elements: list[Element]
    branches: list["Branch"] = field(default_factory=list)


def _compound(instruction: Instruction | None, paths: Sequence[Path]) -> Element:
    inner = [element for path in paths for element in path]
    size = 1 + sum(element.size for element in inner)
    depth = 1 + max((element.depth for element in inner), default=0)
    if size > MAX_ELEMENTS or depth > MAX_NESTING:
        raise TooLarge
    return Element(instruction, tuple(paths), size, depth)


def _parallel(upper: Path, lower: Path) -> Path:
    def alternatives(path: Path) -> tuple[Path, ...]:
        is_parallel = len(path) == 1 and path[0].instruction is None and len(path[0].paths) > 1
        return path[0].paths if is_parallel else (path,)

    return (_compound(None, alternatives(upper) + alternatives(lower)),)


def _series(left: Path, right: Path) -> Path:
    # An inversion, an edge or a timer acts on all that is left of it. Inside a block it must not
    # seem to act on the block before, so that block is drawn in brackets.
    return (*left, _compound(None, [right])) if _looks_left(right) else left + right


def _looks_left(path: Path) -> bool:
    return any(
        each.instruction.spec.role in (Role.FILTER, Role.BOX)
        if each.instruction
        else len(each.paths) > 1 and any(map(_looks_left, each.paths))
        for each in path
    )


def _endings(instructions: Sequence[Instruction]) -> list[Path]:
    """The path from the rail to each output, in the order in which they run."""
    blocks: list[Path] = [()]
    saved: list[Path] = []
    endings: list[Path] = []
    for instruction in instructions:
        spec, element = instruction.spec, Element(instruction)
        match spec.role:
            case Role.START:
                blocks.append((element,))
            case Role.SERIES | Role.FILTER:
                blocks[-1] += (element,)
            case Role.PARALLEL:
                blocks[-1] = _parallel(blocks[-1], (element,))
            case Role.JOIN:
                blocks[-2:] = [(_series if spec.key == "ANS" else _parallel)(*blocks[-2:])]
            case Role.PUSH:
                saved.append(blocks[-1])
            case Role.READ | Role.POP:
                blocks[-1] = saved[-1] if spec.role is Role.READ else saved.pop()
            case Role.MARK:
                endings.append((element,))
            case Role.OUTPUT | Role.BOX:
                count = len(spec.inputs)
                inputs = blocks[-count:]
                path = (*inputs[0], element) if count == 1 else (_compound(instruction, inputs),)
                endings.append(path)
                blocks[-count:] = [path if spec.role is Role.BOX else inputs[-1]]
    return endings


def circuit(instructions: Sequence[Instruction]) -> Branch:
    """The rung as a tree from the left rail, with shared logic drawn once where order allows."""
    if len(instructions) > MAX_ELEMENTS:
        raise TooLarge
    root, size = Branch([]), 0
    for path in _endings(instructions):
        size += sum(element.size for element in _graft(root, path))
        if size > MAX_ELEMENTS:
            raise TooLarge
    return root


def _graft(branch: Branch, path: Path) -> Path:
    """Add a path below everything so far, so that outputs read in the order in which they run.

    Returns the part of the path that was new.
    """
    for _ in range(MAX_NESTING):
        shared = 0
        for drawn, wanted in zip(branch.elements, path, strict=False):
            if drawn is not wanted:
                break
            shared += 1
        path = path[shared:]
        if shared < len(branch.elements):
            tail = Branch(branch.elements[shared:], branch.branches)
            branch.elements, branch.branches = branch.elements[:shared], [tail]
        elif not branch.branches:
            branch.elements += path
            return path
        elif branch.branches[-1].elements[0] is path[0]:
            branch = branch.branches[-1]
            continue
        branch.branches.append(Branch(list(path)))
        return path
    raise TooLarge
