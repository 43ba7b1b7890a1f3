// Loads that need not be tried, because another is at least as good. Precedence form only.
#pragma once

#include "states.hpp"

namespace dlbp {

class LoadDominance {
public:
    LoadDominance() = default;
    LoadDominance(const Graph& graph, const ChanceRule& rule);

    // `state` is the one after the load, whose station needs the safety factor `factor`.
    bool dominated(const State& state, const Load& load, std::span<const int> tasks,
                   double factor) const;

private:
    bool replaces(int task, int other) const {
        return replaces_[task * words_ + other / 64] >> (other % 64) & 1;
    }

    const Graph* graph_ = nullptr;
    // A fuller station costs nothing, as it would under a risk budget.
    bool fill_is_free_ = false;
    std::size_t words_ = 0;
    std::vector<std::uint64_t> replaces_;
};

}  // namespace dlbp
