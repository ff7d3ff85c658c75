"""Prints the case file of a seed."""

import argparse

from . import FAMILIES, FEATURES, draw

parser = argparse.ArgumentParser(prog="random_problems", description=__doc__)
parser.add_argument("seed", type=int)
parser.add_argument("family", nargs="?", choices=[*FAMILIES, *FEATURES],
                    help="default: the seed's own")
arguments = parser.parse_args()
print(draw(arguments.seed, arguments.family).text, end="")
