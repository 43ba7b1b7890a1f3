// What the rest of a product is worth when tasks are priced and stations are no limit.
#pragma once

#include "graph.hpp"

namespace dlbp {

// An upper limit on the sum of (gain - price) over the tasks that a state can still do.
struct Worth {
    double start = 0;            // of the first state
    std::vector<double> shifts;  // what doing each task adds to it
    std::vector<double> slots;   // the part of it that each slot stands for
};

Worth worth_under(const Graph& graph, std::span<const double> prices);

// AND/OR form, with at most `most` hazardous stations: along any branch of a plan, the hazardous
// tasks then lie within that many runs of tasks that fit a station, and runs pay the `dear` prices.
// A branch that needs more loses `forbidding`.
Worth worth_with_hazard_limit(const Graph& graph, std::span<const double> prices,
                              std::span<const double> dear, std::span<const double> sizes, int most,
                              double forbidding);

}  // namespace dlbp
