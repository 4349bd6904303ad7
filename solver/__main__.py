import sys

from solver.base.helper_process import serve_if_asked
from solver.cli import program

serve_if_asked()
sys.exit(program())
