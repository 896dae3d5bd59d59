"""`python -m pivot_gis` is the `pivot-gis` command."""

from .cli.main import main

if __name__ == "__main__":
    main()
