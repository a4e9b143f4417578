"""Speed and memory against the targets: python -m benchmarks.speed DDLY-DATA [--only PART].

Run it on an idle machine. Each target is a ratio of two times taken in this run.
"""

import platform
import tempfile
from pathlib import Path

import click

from benchmarks import speed_published, speed_scale

PARTS = {
    "estimate": speed_published.estimate,
    "options": speed_published.options,
    "process": speed_published.process,
    "compile": speed_published.compile_kernels,
    "lingam": speed_published.lingam,
    "growth": speed_scale.growth,
    "days": speed_scale.ten_times_the_days,
    "large": speed_scale.large_study,
}


@click.command(help=__doc__)
@click.argument("demirer", type=click.Path(exists=True, resolve_path=True, path_type=Path))
@click.option("--only", multiple=True, type=click.Choice(list(PARTS)), help="Repeatable.")
def main(demirer: Path, only: tuple[str, ...]) -> None:
    click.echo(f"Python {platform.python_version()} on {platform.machine()}")
    for part in only or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            for line in PARTS[part](demirer, Path(scratch)):
                click.echo(line)


if __name__ == "__main__":
    main()
