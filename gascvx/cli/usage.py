"""Help pages and usage errors that fit the window, and show options as people type them."""

import inspect
import sys
from typing import Any

from typer.core import TyperCommand, TyperGroup

from gascvx import columns
from gascvx.cli.exits import Exit
from gascvx.cli.terminal import complain, width

Sections = dict[str, list[tuple[str, str]]]

_INTERRUPTED = 130  # what typer makes of Ctrl-C


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        sections: Sections = {"Arguments": []}
        needed = []
        for parameter in self.get_params(ctx):
            if parameter.param_type_name == "argument":
                name = str(parameter.metavar)
                needed.append(name if parameter.required else f"[{name}]")
                sections["Arguments"].append((name, getattr(parameter, "help", "")))
            else:
                panel = getattr(parameter, "rich_help_panel", None) or "Options"
                sections.setdefault(panel, []).append(_option(parameter))
                needed += [_option(parameter)[0]] * parameter.required
        needed.sort(key=lambda word: word.startswith("-"))
        formatter.write(_page(self, [ctx.command_path, *needed, "[OPTIONS]"], sections))


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        sections = {
            "Commands": [(name, _paragraphs(one)[0]) for name, one in self.commands.items()],
            "Options": [_option(parameter) for parameter in self.get_params(ctx)],
        }
        formatter.write(_page(self, [ctx.command_path, "COMMAND", "[ARGUMENTS]"], sections))

    def main(self, *args: Any, **options: Any) -> Any:
        options["standalone_mode"] = False
        try:
            status = super().main(*args, **options)
        except Exception as error:
            # The class of usage errors is click's or typer's own, depending on typer's version.
            if not hasattr(error, "format_message"):
                raise
            _explain(error)
            status = Exit.BAD_INPUT
        sys.exit(int(Exit.UNDECIDED if status == _INTERRUPTED else status or 0))


def _explain(error: Any) -> None:
    context, message = getattr(error, "ctx", None), error.format_message()
    if message.startswith("Usage:"):  # no arguments at all
        print(message)
        return
    if near := getattr(error, "possibilities", None):
        message = f"{error.message}. Did you mean {' or '.join(near)}?"
    complain(f"Error: {message}{'' if message.endswith(('.', '?')) else '.'}")
    complain(f"Try: {context.command_path if context else 'gascvx'} --help", "")


def _option(parameter: Any) -> tuple[str, str]:
    first, *others = sorted(parameter.opts, key=lambda name: not name.startswith("--"))
    text, default = parameter.help or "", parameter.default
    if not parameter.is_flag and isinstance(default, str | float):
        text += f" Default: {default:g}." if isinstance(default, float) else f" Default: {default}."
    if others:
        text += f" Also written {', '.join(others)}."
    return first if parameter.is_flag else f"{first} {parameter.metavar}", text


def _paragraphs(command: Any) -> list[str]:
    return [" ".join(one.split()) for one in inspect.cleandoc(command.help or "").split("\n\n")]


def _page(command: Any, usage: list[str], sections: Sections) -> str:
    room = min(width(), 100)
    lines = columns.wrapped(" ".join(usage), room, "Usage: ", " " * 7)
    for paragraph in _paragraphs(command):
        lines += ["", *columns.wrapped(paragraph, room)]
    for title, rows in sections.items():
        lines += ["", title, *columns.labelled(rows, room)] if rows else []
    if command.epilog:
        lines += ["", *columns.wrapped(command.epilog, room, "Try: ", " " * 5)]
    return "\n".join(lines)
