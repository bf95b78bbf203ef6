#!/usr/bin/env python3
"""Fails if source files import each other in a circle, or a crate uses one that is above it.

A file depends on the file that defines a name which it uses; `mod` and `pub use` lines only pass names on.
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# From the bottom up, as in docs/architecture.md. Crates on one level do not use each other.
LEVELS = [["api"], ["tracking"], ["format"], ["snapshot"], ["verify"], ["replay", "capture-layer"], ["edit"], ["tools"]]
Names = tuple[str, ...]
NOISE = re.compile(r'//[^\n]*|r#".*?"#|b?\'(?:\\.|[^\\\'])\'|"(?:\\.|[^"\\])*"', re.S)
USE = re.compile(r"(pub(?:\([\w ]+\))? )?\buse ([^;<]+);")


def expand(tree: str, prefix: Names = ()) -> Iterator[tuple[Names, str]]:
    """Each path of a `use` tree, with the name that it is given."""
    depth = start = 0
    for at, character in enumerate(tree + ","):
        depth += (character == "{") - (character == "}")
        if character != "," or depth:
            continue
        head, brace, rest = tree[start:at].strip().partition("{")
        start = at + 1
        head, _, alias = head.partition(" as ")
        path = prefix + tuple(part for part in re.findall(r"\w+|\*", head) if part != "self" or not prefix)
        if brace:
            yield from expand(rest[:-1], path)
        elif head:
            yield path, alias.strip() or path[-1]


class Crate:
    def __init__(self, source: Path) -> None:
        self.files: dict[Names, Path] = {}
        self.code: dict[Names, str] = {}
        for file in sorted(source.rglob("*.rs")):
            parts = file.relative_to(source).with_suffix("").parts
            module = parts[:-1] if parts[-1] == "mod" or parts in [("lib",), ("main",)] else parts
            self.files[module] = file
            self.code[module] = re.split(r"#\[cfg\(test\)\]\n(?:pub )?mod tests \{", NOISE.sub("", file.read_text()))[0]

    def uses(self, module: Names, passed_on: bool) -> Iterator[tuple[Names, str]]:
        for match in USE.finditer(self.code[module]):
            if bool(match[1]) == passed_on:
                yield from expand(match[2])

    def defines(self, module: Names, name: str) -> bool:
        return re.search(rf"\b(fn|struct|enum|trait|type|const|static|mod|macro_rules!) {name}\b", self.code[module]) is not None

    def resolve(self, module: Names, path: Names, depth: int = 0) -> Names | None:
        """The module that defines what `path` names from within `module`, if it is in this crate."""
        if path[0] == "crate":
            module, path = (), path[1:]
        elif path[0] not in ("self", "super") and module + path[:1] not in self.files:
            return None
        for at, name in enumerate(path):
            if name == "super":
                module = module[:-1]
            elif module + (name,) in self.files:
                module += (name,)
            elif name not in ("self", "*") and not self.defines(module, name) and depth < 8:
                return self.follow(module, path[at:], depth)
            elif name != "self":
                break
        return module

    def follow(self, module: Names, path: Names, depth: int) -> Names | None:
        """The same for a name that `module` only imports."""
        imports = [*self.uses(module, True), *self.uses(module, False)]
        for target, name in imports:
            if name == path[0]:
                return self.resolve(module, target + path[1:], depth + 1)
        for target, name in imports:
            found = self.resolve(module, target[:-1] + path, depth + 1) if name == "*" else None
            if found is not None and self.defines(found, path[0]):
                return found
        return None

    def imports(self, module: Names) -> set[Names]:
        body, used = USE.sub("", self.code[module]), list(self.uses(module, False))
        paths = [path for path, _ in used]
        paths += [path for path, name in self.uses(module, True) if re.search(rf"(?<!mod )\b{re.escape(name)}\b", body) and name != "*"]
        aliases = {name: path for path, name in used}
        for text in re.findall(r"\b\w+(?:::\w+)+", body):
            path = tuple(text.split("::"))
            paths.append(aliases.get(path[0], path[:1]) + path[1:])
        found = (self.resolve(module, path) for path in paths)
        return {other for other in found if other is not None and other != module}

    def circles(self) -> Iterator[list[Path]]:
        graph = {module: self.imports(module) for module in self.files}
        done: set[Names] = set()

        def visit(trail: list[Names]) -> Iterator[list[Path]]:
            for other in sorted(graph[trail[-1]] - done):
                if other in trail:
                    yield [self.files[module] for module in trail[trail.index(other):] + [other]]
                elif other not in done:
                    yield from visit(trail + [other])
            done.add(trail[-1])

        for module in graph:
            if module not in done:
                yield from visit([module])


def problems() -> Iterator[str]:
    below: set[str] = set()
    for level in LEVELS:
        for name in level:
            manifest = (ROOT / name / "Cargo.toml").read_text()
            for used in sorted(set(re.findall(r"^vkrepro-([\w-]+)", manifest, re.M)) - below):
                yield f"{name} uses {used}, which is not below it"
        below.update(level)
    for name in sorted(below) + ["api/generator"]:
        for circle in Crate(ROOT / name / "src").circles():
            yield "import circle: " + " -> ".join(str(file.relative_to(ROOT)) for file in circle)


if __name__ == "__main__":
    found = list(problems())
    print(*found, sep="\n", end="\n" if found else "", file=sys.stderr)
    sys.exit(1 if found else 0)
