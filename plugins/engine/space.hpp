// Everything fixed that a pass of the search reads.
#pragma once

#include "bounds.hpp"
#include "dominance.hpp"

namespace dlbp {

struct Space {
    Space(const Problem& given, const ChanceRule& chance, Graph tasks, bool reversed,
          Progress& progress);
    Space(const Space&) = delete;

    // Hands a design in the graph's task numbers to `progress`.
    void offer(Design design, Progress& progress) const;
    // The stations that may follow the first `closed`.
    Box room(int closed) const;
    double root_bound() const;

    const Problem& problem;
    const ChanceRule& rule;
    const Graph graph;
    const bool backwards;  // the graph's arcs are turned round, so the last station comes first
    const std::vector<Tariff> tariffs;
    const Bounds bounds;
    const LoadDominance dominance;
    // The tasks of each slot, those that lose least under the guide first.
    std::vector<int> ranked;
};

}  // namespace dlbp
