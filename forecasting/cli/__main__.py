"""`python -m forecasting.cli` is the `musim` command."""

from forecasting.cli import main

if __name__ == "__main__":
    main(prog_name="musim")
