// Makes tariffs to measure for the partial designs on which a search is spending its time.
#pragma once

#include "space.hpp"

namespace dlbp {

// Each adds tariffs to the space for about `work` steps.

// Searches for the best terms, and returns those that it added.
std::vector<Terms> tune_terms(Space& space, std::span<const Design> samples, std::size_t work,
                              Progress& progress);
// Precedence form: packs the tasks that must still be done, and those of the best design.
void tune_packing(Space& space, std::span<const Design> samples, std::size_t work,
                  Progress& progress);

}  // namespace dlbp
