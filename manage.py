#!/usr/bin/env python3
"""Django's own commands, on the laboratory in LABCAL_HOME."""

from django.core.management import execute_from_command_line

from labcal.site.bootstrap import open_home

if __name__ == "__main__":
    open_home()
    execute_from_command_line()
