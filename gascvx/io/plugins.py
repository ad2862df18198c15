"""Python code from outside the package, which may register forms or extend the model."""

import hashlib
import importlib
import sys
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from gascvx.errors import InputError


@dataclass(frozen=True)
class Plugin:
    """A module's name, or a file with its source, so that it can travel to another machine."""

    name: str
    source: bytes | None = None

    @classmethod
    def named(cls, name: str) -> "Plugin":
        if not name.endswith(".py") and all(part.isidentifier() for part in name.split(".")):
            return cls(name)
        try:
            return cls(name, Path(name).read_bytes())
        except OSError as error:
            raise InputError(f"plugin {name}: cannot be read: {error.strerror}") from None

    def load(self) -> ModuleType:
        """Run it, once in each process."""
        try:
            if self.source is None:
                return importlib.import_module(self.name)
            return _run(self.name, self.source)
        except Exception as error:
            raise self._fault(error) from None

    def extend(self, model: Any) -> list[str]:
        """Call its `extend(model)` if it has one, and return a note that says so."""
        module = self.load()
        if not hasattr(module, "extend"):
            return []
        try:
            module.extend(model)
        except Exception as error:
            raise self._fault(error) from None
        return [f"The plugin {self.name} changed the model; the verdict is on that model."]

    def checksum(self) -> str:
        source = self.source
        if source is None:
            file = self.load().__file__
            source = Path(file).read_bytes() if file else b""
        return hashlib.sha256(source).hexdigest()

    def _fault(self, error: Exception) -> InputError:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == self.name]
        where = f"plugin {self.name}, line {lines[-1]}" if lines else f"plugin {self.name}"
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        return InputError(f"{where}: {kind}{error}")


def load_plugins(names: Sequence[str] | None) -> tuple[Plugin, ...]:
    plugins = tuple(Plugin.named(name) for name in names or ())
    for plugin in plugins:
        plugin.load()
    return plugins


def _run(file: str, source: bytes) -> ModuleType:
    name = f"gascvx_plugin_{hashlib.sha256(source).hexdigest()[:12]}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = file
        try:
            exec(compile(source, file, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
