// What the rest of a product is worth when tasks are priced and stations are no limit.
#pragma once

#include "tariffs.hpp"

namespace dlbp {

// An upper limit on the sum of (gain - price) over the tasks that a state can still do.
struct Worth {
    double start = 0;            // of the first state
    std::vector<double> shifts;  // what doing each task adds to it
    std::vector<double> slots;   // the part of it that each slot stands for
};

Worth worth_under(const Graph& graph, std::span<const double> prices);

}  // namespace dlbp
