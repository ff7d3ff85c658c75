"""Prints the case file of a seed."""

import argparse
from pathlib import Path

from . import FAMILIES, FEATURES, KINDS, draw

parser = argparse.ArgumentParser(prog="random_problems", description=__doc__)
parser.epilog = "The CSV files of its tables are written to the working folder."
parser.add_argument("seed", type=int)
parser.add_argument("family", nargs="?", choices=[*FAMILIES, *FEATURES, *KINDS],
                    help="default: the seed's own")
arguments = parser.parse_args()
case = draw(arguments.seed, arguments.family)
case.write_files(Path())
print(case.text, end="")
