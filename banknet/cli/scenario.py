"""`banknet scenario`: what a fall of some banks would mean for the others."""

import click


@click.command()
@click.argument("folder", metavar="DIR")
@click.option(
    "--shock",
    "shocks",
    metavar="NAME=-10%",
    multiple=True,
    required=True,
    help="A change in a bank, country or group, the market, or all. Repeatable.",
)
@click.option("--date", metavar="D", help="The last trading day on or before this. [the latest]")
@click.option("--horizon", type=int, default=5, metavar="N", help="Sessions, from 1 to 20. [5]")
@click.option("--level", type=click.Choice(["banks", "countries"]), help="List only these.")
@click.option("--format", "style", type=click.Choice(["table", "csv", "json"]), default="table")
def scenario(
    folder: str,
    shocks: tuple[str, ...],
    date: str | None,
    horizon: int,
    level: str | None,
    style: str,
) -> None:
    """Show what to expect of every bank if some of them fall.

    As csv or json, the banks go to stdout and the sentences to stderr.
    """
    from banknet.api import load
    from banknet.cli.formats import render

    study = load(folder)
    result = study.scenario(shocks, date=date, horizon=horizon)
    if style == "table":
        click.echo(result.summary(level))
        return
    click.echo("\n".join(result.sentences), err=True)
    rows = result.countries() if level == "countries" else result.banks()
    click.echo(render(rows, style, study.simulated))
