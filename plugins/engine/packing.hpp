// Prices from the linear program of bin packing.
#pragma once

#include "simplex.hpp"
#include "space.hpp"

namespace dlbp {

// Sizes treat tasks as a fluid, which flatters long ones. Here the longest tasks are packed in
// every way that fits a station, and only the rest are a fluid that fills the room left.
class Packing {
public:
    // In stations: every load's prices sum to at most 1 + per_risk · its risk.
    struct Prices {
        std::vector<double> tasks;
        double per_risk = 0;
        double stations = 0;  // that the work asked about needs at least
    };

    Packing(const Space& space, Pulse& pulse);

    // The prices that call for the most stations, for so much of each task.
    Prices prices(std::span<const double> amounts, double spare_risk);

private:
    // Tasks with the same time are one kind.
    struct Kind {
        double mean, variance;
        int count;
    };
    struct Pattern {
        Load load;
        int shorter;  // this pattern less its last task
        int kind, copies;
    };

    bool add_patterns(int kind);
    Prices solve(std::span<const double> amounts, double spare_risk, double& rate);

    const Space& space_;
    Pulse& pulse_;
    std::vector<Kind> kinds_;
    std::vector<int> kind_of_;  // -1 for the fluid
    std::vector<Pattern> patterns_{{{}, -1, -1, 0}};
    std::vector<double> risks_{0};
};

}  // namespace dlbp
