"""`banknet brief`."""

import click


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--date", metavar="D", help="The last trading day on or before this. [the latest]")
@click.option("--country", metavar="C", help="A country's code or name. [all banks]")
def brief(folder: str, date: str | None, country: str | None) -> None:
    """Print a day's brief from a stored study: at most 200 words of Markdown."""
    from banknet.api import load

    click.echo(str(load(folder).brief(date, country=country)))
