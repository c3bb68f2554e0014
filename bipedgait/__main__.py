"""`python -m bipedgait`"""

from bipedgait.cli import main

if __name__ == "__main__":
    main()
