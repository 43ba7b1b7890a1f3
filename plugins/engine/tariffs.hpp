// Prices on tasks that stand in for the stations' limits, and the choice of a good set of them.
#pragma once

#include "graph.hpp"
#include "progress.hpp"

namespace dlbp {

// Promises, for every load that keeps the rule:
//     sum of its tasks' prices <= station + hazard · [it is hazardous] + risk · its risk.
struct Tariff {
    double station = 0, hazard = 0, risk = 0;
    std::vector<double> prices;
};

// The first is the guide: the best single one, by which the search orders its work.
std::vector<Tariff> choose_tariffs(const Problem& problem, const Graph& graph,
                                   const ChanceRule& rule, Progress& progress);

}  // namespace dlbp
