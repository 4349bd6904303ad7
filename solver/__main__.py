import sys

from solver.base.helper_process import serve_if_asked
from solver.cli import main

serve_if_asked()
sys.exit(main())
