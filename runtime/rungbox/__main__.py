"""``python -m rungbox``."""

from rungbox.cli.app import main

main()
