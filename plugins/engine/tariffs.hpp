// Prices on tasks that stand in for the limits of the stations.
#pragma once

#include <array>

#include "sizes.hpp"

namespace dlbp {

inline constexpr int unlimited = std::numeric_limits<int>::max();

// A promise about every load that keeps the rule:
//     sum of its tasks' prices <= station + hazard · [it is hazardous] + risk · its risk.
struct Terms {
    double station = 0, hazard = 0, risk = 0;
    // The bound that follows holds only for designs with no more hazardous stations than this.
    int most_hazardous = unlimited;
};

struct Tariff {
    Terms terms;
    std::vector<double> prices;
    // An upper limit on the sum of (gain - price) over the tasks that a state can still do:
    double worth = 0;            // that of the first state,
    std::vector<double> shifts;  // and what doing each task adds to it
    // What part of a load may be charged as a whole: at a plain station, and at a hazardous one.
    std::array<Sizer::Curve, 2> curves;
};

// Makes tariffs for one graph.
class Pricer {
public:
    // `span` is wider than the difference between any two designs' profits.
    Pricer(const Problem& problem, const Graph& graph, const ChanceRule& rule, double span);

    Tariff tariff(const Terms& terms) const;
    // For prices that are known to keep the terms.
    Tariff tariff(const Terms& terms, std::vector<double> prices) const;

    // Sizes that sum to at most 1 in every load.
    std::span<const double> plain_sizes() const { return plain_; }
    const Sizer& sizer() const { return sizer_; }
    bool has_hazards() const { return has_hazards_; }
    // The highest Terms::most_hazardous that makes a tariff stronger.
    int deepest_limit() const { return graph_.and_or ? 3 : 0; }

private:
    Sizer::Curve curve(double station, double risk) const;

    const Graph& graph_;
    const Sizer sizer_;
    std::vector<double> plain_;
    const double forbidding_;
    const bool has_hazards_;
    // Neighbouring tariffs mostly share a rate, and curves are the dear part of a small problem.
    mutable double last_rate_ = 0;
    mutable Sizer::Curve last_curve_;
};

}  // namespace dlbp
