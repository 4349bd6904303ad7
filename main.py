"""Opens the IMOLP window: python main.py [FILE]"""

import sys

from imolp_gui.shell.launcher import main

if __name__ == "__main__":
    sys.exit(main())
