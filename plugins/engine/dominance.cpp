#include "dominance.hpp"

namespace dlbp {
namespace {

// The table of replacements grows with the square of the tasks.
constexpr int most_tasks_compared = 1500;

}  // namespace

LoadDominance::LoadDominance(const Graph& graph, const ChanceRule& rule) {
    if (graph.and_or) return;
    graph_ = &graph;
    fill_is_free_ = !rule.has_budget();
    if (!graph.is_classic() || graph.size() > most_tasks_compared) return;

    words_ = (graph.tasks.size() + 63) / 64;
    std::vector<std::uint64_t> later(graph.tasks.size() * words_);
    for (int task = graph.size() - 1; task >= 0; --task)
        for (const int link : graph.yields[task])
            for (const int next : graph.takers[link]) {
                later[task * words_ + next / 64] |= std::uint64_t{1} << (next % 64);
                for (std::size_t word = 0; word < words_; ++word)
                    later[task * words_ + word] |= later[next * words_ + word];
            }
    const auto covers = [&](int a, int b) {
        const Task &first = graph.tasks[a], &second = graph.tasks[b];
        const bool same = first.mean == second.mean && first.variance == second.variance;
        const bool larger = first.mean >= second.mean && first.variance >= second.variance;
        if (first.hazardous != second.hazardous || !(fill_is_free_ ? larger : same)) return false;
        for (std::size_t word = 0; word < words_; ++word)
            if (later[b * words_ + word] & ~later[a * words_ + word]) return false;
        return true;
    };
    replaces_.resize(later.size());
    for (int a = 0; a < graph.size(); ++a)
        for (int b = 0; b < graph.size(); ++b)
            if (a != b && covers(a, b) && (a < b || !covers(b, a)))
                replaces_[a * words_ + b / 64] |= std::uint64_t{1} << (b % 64);
}

bool LoadDominance::dominated(const State& state, const Load& load, std::span<const int> tasks,
                              double factor) const {
    if (!graph_) return false;
    for (const int left_out : state.open) {
        const Task& task = graph_->tasks[left_out];
        if (state.used(left_out) || (task.hazardous && !load.hazardous)) continue;
        const double mean = load.mean + task.mean, variance = load.variance + task.variance;
        if ((graph_->binding[left_out] || task.gain > 0) &&
            ChanceRule::fits(mean, variance, factor) &&
            (fill_is_free_ || variance == 0 || task.mean + task.variance == 0))
            return true;
    }
    if (replaces_.empty()) return false;
    for (const int left_out : state.open) {
        if (state.used(left_out)) continue;
        const Task& task = graph_->tasks[left_out];
        for (const int inside : tasks)
            if (replaces(left_out, inside) &&
                ChanceRule::fits(load.mean + (task.mean - graph_->tasks[inside].mean),
                                 load.variance + (task.variance - graph_->tasks[inside].variance),
                                 factor))
                return true;
    }
    return false;
}

}  // namespace dlbp
