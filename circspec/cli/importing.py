"""The `import` command."""

from pathlib import Path

import click

from circspec.cli.terminal import example, show, write_out
from circspec.common.output import refuse_inputs, write_atomically


def _pairs(_context: click.Context, _parameter: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    if faulty := [text for text in texts if not text.partition("=")[0] or "=" not in text]:
        raise click.BadParameter(f"write '{faulty[0]}' as NAME=VALUE, such as image/radius=1000p")
    return {name: value for name, _, value in (text.partition("=") for text in texts)}


@click.command(
    "import", epilog=example("import circos.conf -o plot.yaml", "import circos.conf --param image/radius=500p")
)
@click.argument("configuration", metavar="CIRCOS.conf", type=Path)
@click.option("-o", "--output", metavar="SPEC", default="-", help="Write the spec to this file. Default: stdout.")
@click.option("--strict", is_flag=True, help="Fail, and write nothing, if anything is not translated.")
@click.option(
    "--param",
    "-param",
    "params",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_pairs,
    help="Override a setting of the configuration.",
)
def import_command(configuration: Path, output: str, strict: bool, params: dict[str, str]) -> None:
    """Translate a Circos configuration to a spec."""
    from circspec.diagnostics import counted, error
    from circspec.tools.circos import translate

    translation = translate(configuration, Path() if output == "-" else Path(output).parent, params)
    show(translation.diagnostics)
    if strict and translation.diagnostics:
        message = f"the import gave {counted(len(translation.diagnostics), 'warning')}, so --strict writes no spec"
        raise error("strict", message, hint="without --strict, each warning becomes a comment in the spec")
    if output == "-":
        write_out(translation.text.encode())
    else:
        refuse_inputs(Path(output), translation.inputs)
        write_atomically(Path(output), translation.text.encode())
