"""The `watch` command, which shows a live preview."""

import errno
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import click

from circspec.cli.options import set_option
from circspec.cli.terminal import example, explain, show
from circspec.diagnostics import error, printable

_USUAL_PORT = 8750


@click.command("watch", epilog=example("watch plot.yaml", "watch plot.yaml --port 9000 --no-open"))
@click.argument("spec", type=Path)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help=f"Serve on this port of 127.0.0.1. Default: {_USUAL_PORT}, or any free port.",
)
@click.option("--open/--no-open", "opens", default=None, help="Open a browser. Default: when run in a terminal.")
@set_option
@click.option("--guides", is_flag=True, help="Draw each cell's outline and name.")
def watch_command(spec: Path, port: int | None, opens: bool | None, settings: dict[str, str], guides: bool) -> None:
    """Show a figure in the browser, and redraw it when the spec or its data changes."""
    import webbrowser

    from circspec.backends.html import viewer_data
    from circspec.compiler.build import Build
    from circspec.tools.watch.server import PreviewServer
    from circspec.tools.watch.watcher import builds

    if not spec.is_file():
        raise error("unreadable_spec", f"cannot find '{spec}'", hint="check the path")
    try:
        server = PreviewServer(spec.name, _USUAL_PORT if port is None else port)
    except OSError as fault:
        if port is not None or fault.errno != errno.EADDRINUSE:
            raise error(
                "system", f"cannot serve on that port: {fault.strerror}", hint="choose another --port"
            ) from None
        server = PreviewServer(spec.name, 0)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    interrupted = _record_interrupts()
    # During a query, one Ctrl-C is raised twice: by Polars and then by Python.
    with suppress(KeyboardInterrupt), server, suppress(KeyboardInterrupt):
        click.echo(f"Previewing {printable(str(spec))} at {server.address} (Ctrl-C stops)")
        if sys.stdout.isatty() if opens is None else opens:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        for build in builds(
            lambda cache: Build(spec, settings=settings, guides=guides, every_column=True, cache=cache)
        ):
            began = time.perf_counter()
            try:
                figure, diagnostics = viewer_data(build.compiled.scene), build.log.diagnostics
            except Exception as fault:
                figure, diagnostics = None, list(explain(fault))
            if interrupted.is_set():
                break
            server.publish(figure, "\n".join(str(each) for each in diagnostics if each.severity != "note"))
            show(diagnostics)
            click.echo(f"Drawn in {(time.perf_counter() - began) * 1000:.0f} ms" if figure else "Not drawn", err=True)


def _record_interrupts() -> threading.Event:
    """Returns an event that Ctrl-C sets. A library may swallow the KeyboardInterrupt, or raise another error for it."""
    interrupted = threading.Event()

    def on_interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, on_interrupt)
    return interrupted
