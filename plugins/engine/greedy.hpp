// A first design in linear time, however large the graph.
#pragma once

#include "space.hpp"

namespace dlbp {

void offer_greedy_design(const Space& space, Progress& progress);

}  // namespace dlbp
