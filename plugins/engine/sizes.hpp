// Each task's share of a station, with the margin that its variance calls for.
#pragma once

#include <algorithm>

#include "graph.hpp"

namespace dlbp {

// A size is a mean times a curve's value at the ratio of variance to mean. For a rate κ >= 0 the
// curve is such that every load that keeps the rule has
//     sum of sizes <= 1 + κ · its risk,
// also when some of its tasks are sized together as one. docs/search.md has the argument.
class Sizer {
public:
    // Curves are given at the ratio 0 and at eight ratios per doubling, and are straight between.
    using Curve = std::vector<double>;
    struct Place {
        int point;
        double share;  // of the way to the next point
    };

    Sizer(const Graph& graph, const ChanceRule& rule, int max_stations);

    int points() const { return points_; }
    Place place(double mean, double variance) const {
        const double ratio = mean > 0 ? variance / mean : 0;
        if (ratio < lowest_) return {0, ratio / lowest_};
        const std::int64_t bits =
            std::bit_cast<std::int64_t>(ratio) - std::bit_cast<std::int64_t>(lowest_);
        if ((bits >> shift) + 2 >= points_) return {points_ - 2, 1};
        return {static_cast<int>(bits >> shift) + 1, static_cast<double>(bits & (step - 1)) / step};
    }
    Curve curve(double rate) const;
    double size(const Curve& curve, int task) const {
        return graph_.tasks[task].mean * value(curve, places_[task]);
    }
    double size(const Curve& curve, const Load& load) const {
        return load.mean * value(curve, place(load.mean, load.variance));
    }

private:
    static double value(const Curve& curve, Place at) {
        return curve[at.point] + at.share * (curve[at.point + 1] - curve[at.point]);
    }
    static constexpr int shift = 49;
    static constexpr std::int64_t step = std::int64_t{1} << shift;

    const Graph& graph_;
    double lowest_ = 1;  // the ratio of point 1
    int points_ = 2;
    // Stretches of safety factor: the least risk within each, and the curve of its least factor.
    std::vector<double> risks_, curves_;
    std::vector<Place> places_;
};

}  // namespace dlbp
