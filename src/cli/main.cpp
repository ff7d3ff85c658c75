#include "slabflow/slabflow.h"

int main(int argc, char** argv) { return slabflow::run_program(argc, argv); }
