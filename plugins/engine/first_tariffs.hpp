// A spread of tariffs that is quick to make, and enough for most problems.
#pragma once

#include "progress.hpp"
#include "tariffs.hpp"

namespace dlbp {

// The first is the guide: the best single one, by which the search orders its work.
std::vector<Tariff> first_tariffs(const Problem& problem, const Graph& graph,
                                  const ChanceRule& rule, const Pricer& pricer, Progress& progress);

}  // namespace dlbp
