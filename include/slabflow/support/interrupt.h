#pragma once

#include <exception>

/// Ends a computation early, from a signal handler or a timer.
namespace slabflow::interrupt {

struct Interrupted : std::exception {};

/// Safe in a signal handler.
void request();
bool requested();
void clear();

/// Throws Interrupted if any rank has a request. Collective.
void check();

}  // namespace slabflow::interrupt
