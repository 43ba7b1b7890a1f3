// Each task's share of a station, with the margin that its variance calls for.
#pragma once

#include "graph.hpp"

namespace dlbp {

// For a rate κ >= 0, gives sizes such that every load that keeps the rule has
//     sum of sizes <= 1 + κ · its risk.
// docs/search.md has the argument.
class Sizer {
public:
    Sizer(const Graph& graph, const ChanceRule& rule, int max_stations);
    std::vector<double> sizes(double rate) const;

private:
    static constexpr int points = 32;

    const Graph& graph_;
    // Stretches of safety factor: the least risk within each, and the size per unit of mean
    // at its least factor for each of `points` ratios of variance to mean.
    std::vector<double> risks_, stretch_;
    // Each task's ratio, as a fractional index into those points.
    std::vector<double> places_;
};

}  // namespace dlbp
