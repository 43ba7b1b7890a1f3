// Solves a problem as a longest path through its atlas, within the risk and the stations allowed.
#pragma once

#include "atlas.hpp"
#include "space.hpp"

namespace dlbp {

// Returns with the optimum proved, or throws Stop.
void find_best_route(const Space& space, Atlas& atlas, Progress& progress);

}  // namespace dlbp
