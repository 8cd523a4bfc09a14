"""``python -m sclub`` is the ``sclub`` command."""

from sclub.cli import main

if __name__ == "__main__":
    main()
