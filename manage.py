#!/usr/bin/env python
"""The `sap` command, for use in a checkout."""

from sap.cli import main

if __name__ == "__main__":
    main()
