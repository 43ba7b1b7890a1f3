// A small dense simplex method for covering problems with one budget.
#pragma once

#include "lists.hpp"
#include "progress.hpp"

namespace dlbp {

struct Entry {
    int row;
    double value;
};

// Minimises costs · y over y >= 0, where the last row is at most its demand and each other row
// at least its demand, or else pays `penalty` for each unit short. Returns the rows' prices, all
// at least 0. They are only as good as rounding and a limit on steps allow: check them.
std::vector<double> covering_prices(const Lists<Entry>& columns, std::span<const double> costs,
                                    std::vector<double> demands, double penalty, Pulse& pulse);

}  // namespace dlbp
