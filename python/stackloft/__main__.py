"""`python -m stackloft` is the `stackloft` command."""

from stackloft_command import main

if __name__ == "__main__":
    main()
