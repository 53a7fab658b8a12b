"""`python -m brexitlab` is the `brexitlab` command."""

from brexitlab.cli import main

if __name__ == "__main__":
    main()
