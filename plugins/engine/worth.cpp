#include "worth.hpp"

#include <algorithm>
#include <array>

#include "closure.hpp"

namespace dlbp {
namespace {

// Exact: the branches of a plan share nothing, so each takes its own best way.
void value_and_or(const Graph& graph, std::span<const double> prices, Worth& worth) {
    for (int slot = graph.slots() - 1; slot >= 0; --slot) {
        double best = graph.binding[slot] ? -infinity : 0;
        const int first = graph.first_task[slot], last = graph.first_task[slot + 1];
        for (int task = first; task < last; ++task) {
            for (const int output : graph.yields[task]) worth.shifts[task] += worth.slots[output];
            best = std::max(best, graph.tasks[task].gain - prices[task] + worth.shifts[task]);
        }
        worth.slots[slot] = best;
        for (int task = first; task < last; ++task) worth.shifts[task] -= best;
    }
    worth.start = worth.slots[0];
}

// Once a task is done, what it received is due again to the tasks that handed it on.
void value_precedence(const Graph& graph, std::span<const double> prices, Worth& worth) {
    const auto net = [&](int task) { return graph.tasks[task].gain - prices[task]; };
    const auto counted = [&](int task, double amount) {
        return graph.binding[task] ? amount : std::max(amount, 0.0);
    };
    std::vector<double> balances(graph.size());
    for (int task = 0; task < graph.size(); ++task) balances[task] = net(task);
    const std::vector<double> received = hand_on_gains(graph, balances);
    for (int task = 0; task < graph.size(); ++task) {
        worth.slots[task] = counted(task, net(task) + received[task]);
        worth.shifts[task] = received[task] - worth.slots[task];
        worth.start -= worth.shifts[task];
    }
}

}  // namespace

Worth worth_under(const Graph& graph, std::span<const double> prices) {
    Worth worth{0, std::vector<double>(graph.size()), std::vector<double>(graph.slots())};
    (graph.and_or ? value_and_or : value_precedence)(graph, prices, worth);
    return worth;
}

Worth worth_with_hazard_limit(const Graph& graph, std::span<const double> prices,
                              std::span<const double> dear, std::span<const double> sizes, int most,
                              double forbidding) {
    // By slot and runs left; inside a run also by the room left in it, in sixteenths.
    constexpr int full = 16;
    using ByRoom = std::array<double, full + 1>;
    std::vector<ByRoom> inside(graph.slots());
    std::vector<double> outside(graph.slots()), entering(graph.size(), -infinity);
    for (int runs = 0; runs <= most; ++runs)
        for (int slot = graph.slots() - 1; slot >= 0; --slot) {
            double best = graph.binding[slot] ? -infinity : 0;
            ByRoom within;
            within.fill(-infinity);
            for (int number = graph.first_task[slot]; number < graph.first_task[slot + 1];
                 ++number) {
                const Task& task = graph.tasks[number];
                double plain = task.gain - prices[number] - (task.hazardous ? forbidding : 0);
                for (const int output : graph.yields[number]) plain += outside[output];
                best = std::max({best, plain, entering[number]});
                if (runs == most) continue;
                ByRoom going_on;
                going_on.fill(task.gain - dear[number]);
                for (const int output : graph.yields[number])
                    for (int room = 0; room <= full; ++room) going_on[room] += inside[output][room];
                const int size =
                    std::min(full, static_cast<int>(sizes[number] * full * (1 - 1e-9)));
                for (int room = size; room <= full; ++room)
                    within[room] = std::max(within[room], going_on[room - size]);
                // With one more run to spend, this task may start it.
                if (task.hazardous) entering[number] = going_on[full - size];
            }
            outside[slot] = best;
            for (int room = 0; room <= full; ++room)
                inside[slot][room] = std::max(within[room], best);
        }
    Worth worth{outside[0], std::vector<double>(graph.size()), std::move(outside)};
    for (int task = 0; task < graph.size(); ++task) {
        for (const int output : graph.yields[task]) worth.shifts[task] += worth.slots[output];
        worth.shifts[task] -= worth.slots[graph.tasks[task].slot];
    }
    return worth;
}

}  // namespace dlbp
