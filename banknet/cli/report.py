"""`banknet report`: the reports of a stored study, for today or a past evening."""

from pathlib import Path

import click


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--as-of", metavar="D", help="The report that a run would have given that evening.")
@click.option("--country", metavar="C", help="One country's edition, by code or name.")
@click.option("--out", metavar="FOLDER", help="Where to write. [DIR, or a folder in DIR/editions]")
@click.option("--figures", type=click.Choice(["png", "svg"]), help="Also write each figure.")
@click.option("--network", type=click.Choice(["graphml", "gexf"]), help="Also write a network.")
@click.option("--date", metavar="D", help="The date of that network. [the report's]")
def report(
    folder: str,
    as_of: str | None,
    country: str | None,
    out: str | None,
    figures: str | None,
    network: str | None,
    date: str | None,
) -> None:
    """Write report.html, report.pdf and report.xlsx from a stored study.

    An edition for a past date or for one country never replaces the study's current reports.
    """
    from banknet.api import load

    if date and not network:
        raise click.UsageError(
            "--date chooses the network to export: add --network. For a past report, use --as-of."
        )
    study = load(folder)
    day = study.network(date or as_of).graph["date"] if network else None
    written = study.report(out, as_of=as_of, country=country)
    beside = written[0].parent
    if network:
        written.append(study.export_network(Path(beside, f"network-{day}.{network}"), day))
    if figures:
        written += study.export_figures(beside / "figures", figures, as_of=as_of, country=country)
    for path in written:
        click.echo(path)
