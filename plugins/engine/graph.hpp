// The tasks that a design can use, arranged for the search.
#pragma once

#include <cstdint>

#include "chance.hpp"
#include "lists.hpp"

namespace dlbp {

// Names a state. Two of n states share a key with a chance of n² / 2^129: never, in effect.
struct Key {
    std::uint64_t low = 0, high = 0;
    Key operator^(const Key& other) const { return {low ^ other.low, high ^ other.high}; }
    bool operator==(const Key&) const = default;
};

Key key_of(std::uint64_t number);

struct Task {
    double mean = 0, variance = 0, gain = 0;
    Key key;       // what doing it changes in the state's key
    int owed = 0;  // and in the number of slots that must still be used
    int slot = 0;
    int number = 0;  // in the problem
    bool hazardous = false;
};

// The same amounts added up in another order differ in their last bits, and still count as equal.
inline bool no_less(double a, double b) { return a >= b - 1e-14 * std::abs(b); }

// The sums over one station's tasks.
struct Load {
    double mean = 0, variance = 0, gain = 0;
    bool hazardous = false;

    Load with(const Task& task) const {
        return {mean + task.mean, variance + task.variance, gain + task.gain,
                hazardous || task.hazardous};
    }
    double earned(const Problem& problem) const {
        return gain - problem.station_price - (hazardous ? problem.hazard_price : 0);
    }
};

// A slot is a group of tasks of which at most one is done: the ways to open one subassembly,
// or in precedence form a single task. Slots and tasks are in topological order.
struct Graph {
    bool and_or = true;
    std::vector<Task> tasks;
    std::vector<int> first_task{0};  // of each slot, and one past the last
    std::vector<char> binding;       // of each slot: once open, it must be used
    std::vector<int> roots;          // the slots that are open at the start
    int owed = 0;
    // AND/OR form: the slots that a task opens. Precedence form: the links that it supplies.
    Lists<int> yields;
    // Precedence form only.
    Lists<int> needs, takers, suppliers;
    // Pairs of an optional task and an optional one that it cannot do without; each task's pairs.
    Lists<int> optional_arcs, arcs_at;

    int slots() const { return static_cast<int>(binding.size()); }
    int size() const { return static_cast<int>(tasks.size()); }
    bool empty() const { return tasks.empty(); }
    bool is_all_forced() const { return !and_or && owed == size(); }
    // Precedence form, with every task to be done and no choice of predecessor.
    bool is_classic() const;
};

// Keeps the `allowed` tasks that some design can use. Empty when no design exists.
Graph build_graph(const Problem& problem, const ChanceRule& rule, std::vector<char> allowed);

}  // namespace dlbp
