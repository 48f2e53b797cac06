"""Compares JSON with the shapes in json.ini, whose opening comment gives the notation."""

import re
from configparser import ConfigParser

from tests.contract.runs import CONTRACT

# In the order in which they are suggested for a new key. `type`, since a bool is an int to isinstance.
PLAIN = {
    "null": lambda value: value is None,
    "boolean": lambda value: type(value) is bool,
    "integer": lambda value: type(value) is int,
    "number": lambda value: type(value) in (int, float),
    "date": lambda value: type(value) is str and re.fullmatch(r"\d{4}-\d\d-\d\d", value),
    "string": lambda value: type(value) is str,
    "prose": lambda value: type(value) is str,
}


def _suggested(value):
    if isinstance(value, list):
        return f"list of {_suggested(value[0]) if value else 'TYPE'}"
    if isinstance(value, dict):
        return "NEW SECTION"
    return next(name for name, fits in PLAIN.items() if fits(value))


class Shapes:
    """Gathers what is wrong with the outputs that it is shown, and which declared types they gave."""

    def __init__(self):
        self.sections = ConfigParser(interpolation=None)
        self.sections.optionxform = str  # keeps the keys' case
        self.sections.read_string((CONTRACT / "json.ini").read_text(encoding="utf-8"))
        self.problems = {}  # each with the first place where it was met
        self.new = {}  # the types met, by section and undeclared key
        self.reached = set()

    def differences(self):
        lines = [f"{problem}    ({where})" for problem, where in self.problems.items()]
        for (section, name), kinds in self.new.items():
            if (self.sections[section].get("..."), name) not in self.new:  # or one line there will do
                kinds = sorted(kinds, key=lambda kind: (kind == "null", kind))
                lines.append(f"Add to [{section}]:  {name} = {' | '.join(kinds)}")
        return lines

    def unreached(self):
        return [
            f"[{section}] {key} = {kind}"
            for section in self.sections.sections()
            for key, kinds in self.sections[section].items()
            for kind in kinds.split(" | ")
            if key != "..." and kind != "null" and (section, key, kind) not in self.reached
        ]

    def check(self, content, section, where):
        """Returns the content without prose and dates: what must be the same in every language."""
        if section not in self.sections:
            self.problems.setdefault(f"Add the section [{section}]", where)
            return None
        declared, plain = self._declared(section), {}
        for name, (home, key) in declared.items():
            if name in content:
                plain[name] = self._entry(content[name], home, key, f"{where}.{name}")
            elif not key.endswith("?"):
                self.problems.setdefault(f"[{home}] {key} has vanished", where)
        for name in content.keys() - declared.keys():
            self.new.setdefault((section, name), set()).add(_suggested(content[name]))
        return plain

    def _declared(self, section):
        """For each name, the section that declares it and the key as it is written there."""
        keys = self.sections[section]
        inherited = self._declared(keys["..."]) if "..." in keys else {}
        return inherited | {key.rstrip("?"): (section, key) for key in keys if key != "..."}

    def _entry(self, value, section, key, where):
        kinds = self.sections[section][key]
        for kind in kinds.split(" | "):
            if self._fits(value, kind):
                if value not in ([], {}):  # an empty one shows nothing of its items
                    self.reached.add((section, key, kind))
                return self._within(value, kind, where)
        self.problems.setdefault(f"[{section}] {key} should be {kinds}, and is {value!r:.60}", where)
        return None

    def _fits(self, value, kind):
        container, _of, item = kind.partition(" of ")
        if container == "list":
            return isinstance(value, list) and all(self._fits(each, item) for each in value)
        if container == "map":
            return isinstance(value, dict) and all(self._fits(each, item) for each in value.values())
        if kind.startswith('"'):
            return value == kind.strip('"')
        return PLAIN[kind](value) if kind in PLAIN else isinstance(value, dict)

    def _within(self, value, kind, where):
        container, _of, item = kind.partition(" of ")
        if container == "list":
            return [self._within(each, item, f"{where}[]") for each in value]
        if container == "map":
            return {name: self._within(each, item, f"{where}.{name}") for name, each in value.items()}
        if isinstance(value, dict):
            return self.check(value, kind, where)
        return None if kind in ("prose", "date") else value  # midnight may pass between two runs
