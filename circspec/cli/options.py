"""Options that several commands take."""

import click


def _settings(_context: click.Context, _parameter: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    for text in texts:
        if "=" not in text[1:]:
            raise click.BadParameter(f"'{text}' is not KEY=VALUE")
    return dict(text.split("=", 1) for text in texts)


set_option = click.option(
    "--set",
    "settings",
    metavar="KEY=VALUE",
    multiple=True,
    callback=_settings,
    help="Set a parameter, or a key such as figure.title or tracks.ID.color.",
)
