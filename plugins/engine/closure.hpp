// The worth of the optional tasks of a precedence graph: a maximum closure, by its dual.
#pragma once

#include "graph.hpp"

namespace dlbp {

// A task that pays hands some of its gain to tasks that it needs and that do not pay, directly or
// through others. Any such handing on leaves positive balances that sum to a true limit on what
// a workable set of tasks can gain, and the most that can be handed on makes it exact.
//
// Takes each task's gain, and returns what each receives. Leaves the balances in `balances`.
std::vector<double> hand_on_gains(const Graph& graph, std::span<double> balances);

}  // namespace dlbp
