"""Opens the IMOLP window: python main.py [FILE]"""

import sys

from imolp_gui.shell.launcher import main
from solver.base.helper_process import serve_if_asked

if __name__ == "__main__":
    serve_if_asked()
    sys.exit(main())
