"""Writes Rust that compiles only while every public item of a release is as it was.

Usage: pin_items.py CHECKOUT_OF_THE_RELEASE FOLDER. It reads rustdoc's JSON, as Rust 1.95 writes it.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]
PROMISED = ["gale", "gale_formats", "gale_read", "gale_plot", "gale_math", "gale_syntax"]
INSIDES = ["gale_graph", "gale_check", "gale_vm"]
#: Traits that the compiler adds, and that no program can ask for or is promised.
UNPROMISED = {"Freeze", "RefUnwindSafe", "StructuralPartialEq", "Unpin", "UnsafeUnpin", "UnwindSafe"}
PRELUDE = {"Box", "Option", "Result", "String", "Vec", "Clone", "Copy", "Default", "Eq", "Ord", "Send", "Sync"}
PRELUDE |= {"AsRef", "Fn", "FnMut", "FnOnce", "From", "Into", "IntoIterator", "Iterator", "PartialEq", "PartialOrd"}
IMPLIED = {"Copy": ["Clone"], "Eq": ["PartialEq"], "std::error::Error": ["std::fmt::Debug", "std::fmt::Display"]}


class Unnameable(Exception):
    """A type that belongs to the insides."""


class Release:
    def __init__(self, folder: Path) -> None:
        self.crates = {name: json.loads((folder / f"{name}.json").read_text()) for name in PROMISED + INSIDES}
        self.by_path = {
            tuple(entry["path"]): (name, crate["index"][number])
            for name, crate in self.crates.items()
            for number, entry in crate["paths"].items()
            if number in crate["index"] and entry["crate_id"] == 0
        }
        self.items = [found for name in PROMISED for found in self.walk(name, self.crates[name]["root"], name)]
        self.public = {self.defined(crate, item["id"]): path for path, crate, item in reversed(self.items)}

    def item(self, crate: str, number: int) -> Json:
        found: Json = self.crates[crate]["index"][str(number)]
        return found

    def defined(self, crate: str, number: int) -> tuple[str, ...]:
        return tuple(self.crates[crate]["paths"][str(number)]["path"])

    def walk(self, crate: str, module: int, path: str) -> Iterator[tuple[str, str, Json]]:
        """Each public item's path, and the crate that defines it."""
        for number in self.item(crate, module)["inner"]["module"]["items"]:
            home, item = crate, self.item(crate, number)
            use = item["inner"].get("use")
            own = f"{path}::{(use or item)['name']}"
            if use:
                home, item = self.by_path[self.defined(crate, use["id"])]
            if "module" in item["inner"]:
                yield from self.walk(home, item["id"], path if use and use["is_glob"] else own)
            else:
                yield own, home, item


class Writer:
    """Writes the checks of one item."""

    def __init__(self, release: Release, crate: str, path: str) -> None:
        self.release, self.crate, self.path, self.own_type, self.elided = release, crate, path, path, ""

    def named(self, path: Json) -> str:
        home = self.release.defined(self.crate, path["id"])
        if home[0] in ("core", "alloc", "std"):
            module = "sync::atomic" if "atomic" in home else home[1]
            name = home[-1] if home[-1] in PRELUDE and module not in ("io", "fmt") else f"std::{module}::{home[-1]}"
        elif (name := self.release.public.get(home, "")) == "":
            raise Unnameable
        if call := (path["args"] or {}).get("parenthesized"):
            return name + self.call(call["inputs"], call["output"])
        given = (path["args"] or {}).get("angle_bracketed", {"args": [], "constraints": []})
        parts = [
            self.lifetime(own["lifetime"]) if "lifetime" in own else self.type(own["type"]) for own in given["args"]
        ]
        parts += [f"{own['name']} = {self.type(own['binding']['equality']['type'])}" for own in given["constraints"]]
        return f"{name}<{', '.join(parts)}>" if parts else name

    def lifetime(self, name: str | None) -> str:
        return name if name and name != "'_" else self.elided or name or ""

    def call(self, inputs: list[Json], output: Json | None) -> str:
        return f"({', '.join(map(self.type, inputs))})" + (f" -> {self.type(output)}" if output else "")

    def bounds(self, bounds: list[Json]) -> str:
        traits = [self.named(own["trait_bound"]["trait"]) for own in bounds if "trait_bound" in own]
        return " + ".join(traits + [self.lifetime(own["outlives"]) for own in bounds if "outlives" in own])

    def type(self, written: Json) -> str:
        [(kind, own)] = written.items()
        match kind:
            case "primitive" | "generic":
                return self.own_type if own == "Self" else str(own)
            case "resolved_path":
                return self.named(own)
            case "borrowed_ref":
                return f"&{self.lifetime(own['lifetime'])} {'mut ' * own['is_mutable']}{self.type(own['type'])}"
            case "slice":
                return f"[{self.type(own)}]"
            case "array":
                return f"[{self.type(own['type'])}; {own['len']}]"
            case "tuple":
                return f"({''.join(self.type(part) + ', ' for part in own)})"
            case "impl_trait":
                return f"impl {self.bounds(own)}"
            case "dyn_trait":
                return "dyn " + " + ".join(self.named(part["trait"]) for part in own["traits"])
            case "function_pointer":
                return "fn" + self.call([part for _, part in own["sig"]["inputs"]], own["sig"]["output"])
        raise ValueError(f"{kind} is new to this script")

    def parameters(self, *generics: Json) -> list[str]:
        parameters = [(own["name"], own["kind"].get("type", {})) for each in generics for own in each["params"]]
        written = [
            (name, self.bounds(own.get("bounds", []))) for name, own in parameters if not own.get("is_synthetic")
        ]
        return sorted((f"{name}: {own}" if own else name for name, own in written), key=lambda own: own[0] != "'")

    def function(self, path: str, function: Json, *outer: Json) -> str:
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        types, parameters = [self.type(own) for _, own in inputs], self.parameters(*outer, function["generics"])
        self.elided = "'own" if inputs and inputs[0][0] == "self" and "borrowed_ref" in inputs[0][1] else ""
        result = f" -> {self.type(output)}" if output else ""
        if "'own" in result:
            types[0] = self.type(inputs[0][1])
        self.elided = ""
        if "impl " not in f"{types}{result}" and not self.parameters(function["generics"]):
            binder = "for<'own> " * ("'own" in result)
            return f"let _: {binder}fn({', '.join(types)}){result} = {path};"
        generics = ", ".join(["'own"] * ("'own" in result) + parameters)
        given = ", ".join(f"{name}: {own}" for name, own in zip("abcdefgh", types, strict=False))
        return f"fn {path.split('::')[-1]}<{generics}>({given}){result} {{ {path}({', '.join('abcdefgh'[: len(types)])}) }}"

    def fields(self, path: str, item: Json, shape: Json | str) -> tuple[str, list[str]]:
        """A pattern that names every field, which a new one would break unless it is allowed, and their types."""
        if isinstance(shape, str):
            return path, []
        [(kind, own)] = shape.items()
        numbers = own if kind == "tuple" else own["fields"]
        fields = [self.release.item(self.crate, number) for number in numbers if number is not None]
        is_open = "non_exhaustive" in item["attrs"] or (None in own if kind == "tuple" else own["has_stripped_fields"])
        names = [f"field_{field['name']}" if kind == "tuple" else field["name"] for field in fields]
        types = [f"let _: &{self.type(f['inner']['struct_field'])} = {n};" for n, f in zip(names, fields, strict=True)]
        inside = ", ".join(names + [".."] * is_open)
        return f"{path}({inside})" if kind == "tuple" else f"{path} {{ {inside} }}", types

    def data(self, item: Json, kind: str, own: Json) -> Iterator[str]:
        if kind == "struct":
            pattern, types = self.fields(self.path, item, own["kind"])
            yield f"let {pattern} = it; {' '.join(types)}" if types else ""
        else:
            variants = [self.release.item(self.crate, number) for number in own["variants"]]
            arms = [self.fields(f"{self.path}::{it['name']}", it, it["inner"]["variant"]["kind"]) for it in variants]
            arms += [("_", [])] * ("non_exhaustive" in item["attrs"])
            yield "match it {" + "".join(f"{pattern} => {{ {' '.join(types)} }}" for pattern, types in arms) + "}"
        traits = []
        for block in (self.release.item(self.crate, number)["inner"]["impl"] for number in own["impls"]):
            for member in (self.release.item(self.crate, number) for number in block["items"] if not block["trait"]):
                yield self.member(f"{self.path}::{member['name']}", member, own["generics"])
            is_own = block["trait"] and not block["blanket_impl"] and not block["is_negative"]
            if is_own and block["for"].get("resolved_path", {}).get("id") == item["id"]:
                try:
                    traits += [self.named(block["trait"])] * (block["trait"]["path"] not in UNPROMISED)
                except Unnameable:
                    continue
        if not any("type" in parameter["kind"] for parameter in own["generics"]["params"]):
            implied = [other for trait in traits for other in IMPLIED.get(trait, [])]
            bounds = " + ".join(trait for trait in traits if trait not in implied).replace("<&", "<&'static ")
            yield f"fn has(_: &(impl {bounds or 'Sized'})) {{}} has(it);"

    def member(self, path: str, item: Json, *outer: Json) -> str:
        [(kind, own)] = item["inner"].items()
        try:
            if kind == "function":
                return self.function(path, own, *outer)
            return f"let _: &{self.type(own['type'])} = &{path};"
        except Unnameable:
            return f"let _ = {path};"

    def checks(self, item: Json) -> str:
        [(kind, own)] = item["inner"].items()
        name = self.path.replace("::", "_")
        if kind == "trait":
            members = [self.release.item(self.crate, number) for number in own["items"]]
            self.own_type = "Self"
            return f"impl {self.path} for Implementor {{ {' '.join(map(self.method, members))} }}"
        if kind not in ("struct", "enum"):
            return self.member(self.path, item)
        parameters = self.parameters(own["generics"])
        self.own_type += f"<{', '.join(parameters)}>" * bool(parameters)
        return f"fn {name}<{', '.join(parameters)}>(it: &{self.own_type}) {{ {' '.join(self.data(item, kind, own))} }}"

    def method(self, item: Json) -> str:
        signature = item["inner"]["function"]["sig"]
        given = ", ".join(f"{'self' if name == 'self' else '_'}: {self.type(own)}" for name, own in signature["inputs"])
        given = given.replace("self: ", "").replace(" Self", " self", 1)
        return f"fn {item['name']}({given}) -> {self.type(signature['output'])} {{ unreachable!() }}"


def main(checkout: Path, folder: Path) -> None:
    packages = [f"--package={name.replace('_', '-')}" for name in PROMISED + INSIDES]
    flags = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Zunstable-options --output-format json"}
    subprocess.run(["cargo", "doc", "--no-deps", "--lib", *packages], cwd=checkout, env=os.environ | flags, check=True)
    release = Release(checkout / "target/doc")
    for crate in PROMISED:
        own = [
            found for found in sorted(release.items, key=lambda found: found[0]) if found[0].startswith(f"{crate}::")
        ]
        checks = [Writer(release, home, path).checks(item) for path, home, item in own]
        values = "\n".join(check for check in checks if check.startswith("let "))
        rest = [check for check in checks if not check.startswith("let ")] + [f"fn values() {{ {values} }}"] * bool(
            values
        )
        rest += ["struct Implementor;"] * any(check.startswith("impl ") for check in checks)
        (folder / f"{crate}.rs").write_text("\n\n".join(["//! Written by `scripts/pin_items.py`.", *rest]))
        subprocess.run(["rustfmt", "--edition=2024", folder / f"{crate}.rs"], check=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
