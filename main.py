"""Opens the IMOLP window: python main.py [FILE]"""

import sys

from imolp_gui.launcher import main

if __name__ == "__main__":
    sys.exit(main())
