"""Compares lines with a file of the contract, whose order does not matter."""

from tests.contract.runs import CONTRACT


def declared_in(name):
    """After `@group = one, other`, a line that begins with `@group` stands for one line for each."""
    groups = {}
    for line in (CONTRACT / name).read_text(encoding="utf-8").splitlines():
        first, _space, rest = line.partition(" ")
        if first.startswith("@") and rest.startswith("= "):
            groups[first] = rest.removeprefix("= ").split(", ")
        elif first in groups:
            yield from (f"{member} {rest}" for member in groups[first])
        elif line and not line.startswith("#"):
            yield line


def assert_listed(name, found):
    declared = list(declared_in(name))
    gone = [line for line in declared if line not in found]
    new = [line for line in found if line not in declared]
    report = [f"The program differs from tests/data/contract/{name}."]
    report += ["Promised, and gone or changed:", *gone] if gone else []
    report += ["New; add these lines if they are meant:", *new] if new else []
    assert not gone and not new, "\n".join(report)
