#include "closure.hpp"

#include <algorithm>

namespace dlbp {
namespace {

class Ledger {
public:
    Ledger(const Graph& graph, std::span<double> balances)
        : graph_(graph), balances_(balances), flows_(graph.optional_arcs.size()) {}

    // Last task first: each covers the losses of those just before it, and passes on the rest.
    void sweep() {
        for (int task = graph_.size() - 1; task >= 0; --task) {
            int last = -1;
            for (const int arc : graph_.arcs_at[task]) {
                const auto [later, earlier] = ends(arc);
                if (later != task || balances_[task] <= 0) continue;
                send(last = arc, std::clamp(-balances_[earlier], 0.0, balances_[task]));
            }
            if (last >= 0) send(last, balances_[task]);
        }
    }

    // Augmenting paths, from what is left over to the losses that the sweep missed.
    void reroute() {
        // Stopping early only weakens the limit, and keeps a huge graph from taking for ever.
        patience_ = 20'000 + 30 * std::ssize(flows_);
        seen_.assign(graph_.size(), 0);
        via_.resize(graph_.size());
        for (int task = 0; task < graph_.size(); ++task)
            while (balances_[task] > 0 && seen_[task] != hopeless && patience_ > 0) augment(task);
    }

    std::vector<double> received() const {
        std::vector<double> amounts(graph_.size());
        for (int arc = 0; arc < std::ssize(flows_); ++arc) amounts[ends(arc).second] += flows_[arc];
        return amounts;
    }

private:
    static constexpr int hopeless = -1;

    std::pair<int, int> ends(int arc) const {
        return {graph_.optional_arcs[arc][0], graph_.optional_arcs[arc][1]};
    }
    int across(int arc, int task) const { return ends(arc).first + ends(arc).second - task; }
    void send(int arc, double amount) {
        flows_[arc] += amount;
        balances_[ends(arc).first] -= amount;
        balances_[ends(arc).second] += amount;
    }

    // Returns the nearest task with a loss that `source` can reach, or -1.
    int find_loss(int source) {
        seen_[source] = ++round_;
        queue_.assign(1, source);
        for (std::size_t at = 0; at < queue_.size(); ++at)
            for (const int arc : graph_.arcs_at[queue_[at]]) {
                --patience_;
                const int other = across(arc, queue_[at]);
                const bool passable = other == ends(arc).second || flows_[arc] > 0;
                if (!passable || seen_[other] == round_ || seen_[other] == hopeless) continue;
                seen_[other] = round_;
                via_[other] = arc;
                if (balances_[other] < 0) return other;
                queue_.push_back(other);
            }
        for (const int task : queue_) seen_[task] = hopeless;
        return -1;
    }

    void augment(int source) {
        const int sink = find_loss(source);
        if (sink < 0) return;
        double amount = std::min(balances_[source], -balances_[sink]);
        for (int task = sink; task != source; task = across(via_[task], task))
            if (task == ends(via_[task]).first) amount = std::min(amount, flows_[via_[task]]);
        for (int task = sink; task != source; task = across(via_[task], task))
            flows_[via_[task]] += task == ends(via_[task]).first ? -amount : amount;
        balances_[source] -= amount;
        balances_[sink] += amount;
    }

    const Graph& graph_;
    std::span<double> balances_;
    std::vector<double> flows_;
    std::vector<int> seen_, via_, queue_;
    int round_ = 0;
    std::ptrdiff_t patience_ = 0;
};

}  // namespace

std::vector<double> hand_on_gains(const Graph& graph, std::span<double> balances) {
    Ledger ledger(graph, balances);
    if (graph.optional_arcs.size() > 0) {
        ledger.sweep();
        ledger.reroute();
    }
    return ledger.received();
}

}  // namespace dlbp
