"""Prints the case file of a seed."""

import argparse

from . import draw

parser = argparse.ArgumentParser(prog="random_problems", description=__doc__)
parser.add_argument("seed", type=int)
print(draw(parser.parse_args().seed).text, end="")
