"""The `banknet` program, also run as `python -m banknet`."""

import gc

from banknet.cli.main import main


def program() -> None:
    # Imported libraries are most of the heap, and collecting among them again and again, and once
    # more at exit, takes a good part of a short run.
    gc.set_threshold(100_000)
    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    program()
