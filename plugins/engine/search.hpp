// The search loop: ever wider passes, until one loses nothing that could matter.
#pragma once

#include "progress.hpp"

namespace dlbp {

// Returns once `progress` holds a proof, or throws Stop. Time is in cycles.
void search(const Problem& problem, Progress& progress);

}  // namespace dlbp
