"""Results as JUnit XML, for a build server."""

from collections.abc import Mapping, Sequence
from xml.etree import ElementTree

from rungbox.program.language.diagnostics import printable
from rungbox.scenarios.suite import Result


def _clean(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def junit(files: Mapping[str, Sequence[Result]]) -> bytes:
    root = ElementTree.Element("testsuites")
    for name, results in files.items():
        failures = sum(each.outcome != "passed" for each in results)
        suite = ElementTree.SubElement(
            root,
            "testsuite",
            name=printable(name),
            tests=str(len(results)),
            failures=str(failures),
            errors="0",
        )
        for each in results:
            case = ElementTree.SubElement(
                suite,
                "testcase",
                classname=printable(name),
                name=printable(each.title),
                time=f"{each.duration_s:.3f}",
            )
            if each.outcome != "passed":
                ElementTree.SubElement(
                    case, "failure", message=printable(each.summary)
                ).text = _clean(each.text)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))
