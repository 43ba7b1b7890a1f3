#include "graph.hpp"

#include <algorithm>
#include <array>

namespace dlbp {
namespace {

// The problem's links, seen from its tasks.
struct Arcs {
    Lists<int> needs, supplies;
    std::vector<int> order;  // of the tasks, topological

    explicit Arcs(const Problem& problem) {
        Lists<int> takers, suppliers;
        for (const Link& link : problem.links) {
            takers.add(link.takers);
            suppliers.add(link.suppliers);
        }
        const std::size_t count = problem.means.size();
        needs = transposed(takers, count);
        supplies = transposed(suppliers, count);

        std::vector<std::size_t> link_waits(takers.size()), task_waits(count);
        for (std::size_t link = 0; link < takers.size(); ++link) {
            link_waits[link] = suppliers[link].size();
            for (const int task : takers[link]) task_waits[task] += link_waits[link] > 0;
        }
        for (std::size_t task = 0; task < count; ++task)
            if (task_waits[task] == 0) order.push_back(static_cast<int>(task));
        for (std::size_t at = 0; at < order.size(); ++at)
            for (const int link : supplies[order[at]])
                if (--link_waits[link] == 0)
                    for (const int task : takers[link])
                        if (--task_waits[task] == 0) order.push_back(task);
    }
};

Task task_of(const Problem& problem, int number, int slot) {
    Task task;
    task.mean = problem.means[number];
    task.variance = problem.variances[number];
    task.gain = problem.gains[number];
    task.hazardous = problem.hazardous[number];
    task.number = number;
    task.slot = slot;
    return task;
}

// No plan meets a requirement twice, so one that meets them all meets as many as it can inside
// each subassembly. Bars the tasks that fall short of that, and returns the counts (-1: the
// subassembly must be opened and cannot be).
std::vector<int> count_requirements(const Problem& problem, const Arcs& arcs,
                                    std::vector<char>& allowed) {
    std::vector<int> met(allowed.size()), most(problem.links.size());
    for (const auto& group : problem.requirements)
        for (const int task : group) ++met[task];
    for (std::size_t link = 0; link < most.size(); ++link)
        most[link] = -problem.links[link].binding;
    for (auto task = arcs.order.rbegin(); task != arcs.order.rend(); ++task) {
        for (const int link : arcs.supplies[*task]) {
            if (most[link] < 0) allowed[*task] = false;
            met[*task] += std::max(most[link], 0);
        }
        int& input = most[arcs.needs[*task][0]];
        if (allowed[*task]) input = std::max(input, met[*task]);
    }
    for (const int task : arcs.order)
        if (met[task] < most[arcs.needs[task][0]]) allowed[task] = false;
    return most;
}

Graph build_and_or(const Problem& problem, const Arcs& arcs, std::vector<char>& allowed) {
    const std::vector<int> most = count_requirements(problem, arcs, allowed);
    const int root = arcs.needs[arcs.order.front()][0];
    if (most[root] < static_cast<int>(problem.requirements.size())) return {};

    Graph graph;
    std::vector<char> reached(most.size());
    std::vector<int> slot_of(most.size(), -1);
    reached[root] = true;
    for (const int number : arcs.order) {
        const int link = arcs.needs[number][0];
        if (!allowed[number] || !reached[link]) continue;
        for (const int output : arcs.supplies[number]) reached[output] = true;
        if (slot_of[link] >= 0) continue;
        slot_of[link] = graph.slots();
        graph.binding.push_back(link == root || most[link] > 0 || problem.links[link].binding);
        for (const int taker : problem.links[link].takers)
            if (allowed[taker]) graph.tasks.push_back(task_of(problem, taker, slot_of[link]));
        graph.first_task.push_back(graph.size());
    }
    for (Task& task : graph.tasks) {
        task.key = key_of(task.slot);
        task.owed = -graph.binding[task.slot];
        // A subassembly that nothing can open has no slot, so it does not tell states apart.
        for (const int link : arcs.supplies[task.number])
            if (const int slot = slot_of[link]; slot >= 0) {
                graph.yields.push(slot);
                task.key = task.key ^ key_of(slot);
                task.owed += graph.binding[slot];
            }
        graph.yields.close();
    }
    graph.roots = {0};
    graph.owed = 1;
    return graph;
}

// The allowed tasks, those at the head of the longest chains first.
std::vector<int> by_urgency(const Problem& problem, const Arcs& arcs,
                            const std::vector<char>& allowed) {
    std::vector<double> chain(allowed.size()), behind(problem.links.size());
    for (auto task = arcs.order.rbegin(); task != arcs.order.rend(); ++task) {
        for (const int link : arcs.supplies[*task])
            chain[*task] = std::max(chain[*task], behind[link]);
        chain[*task] += problem.means[*task];
        for (const int link : arcs.needs[*task])
            behind[link] = std::max(behind[link], chain[*task]);
    }
    std::vector<int> order = arcs.order;
    std::erase_if(order, [&](int task) { return !allowed[task]; });
    std::ranges::stable_sort(order, [&](int a, int b) { return chain[a] > chain[b]; });
    return order;
}

Graph build_precedence(const Problem& problem, const Arcs& arcs, std::vector<char>& allowed) {
    std::vector<int> ways(problem.links.size()), supplier(ways.size());
    for (const int task : arcs.order) {
        for (const int link : arcs.needs[task])
            if (ways[link] == 0) allowed[task] = false;
        if (!allowed[task]) continue;
        for (const int link : arcs.supplies[task]) {
            ++ways[link];
            supplier[link] = task;
        }
    }
    std::vector<char> forced(allowed.size());
    for (const auto& group : problem.requirements) {
        if (group.empty() || !allowed[group[0]]) return {};
        forced[group[0]] = true;
    }
    for (auto task = arcs.order.rbegin(); task != arcs.order.rend(); ++task)
        for (const int link : arcs.needs[*task])
            if (forced[*task] && ways[link] == 1) forced[supplier[link]] = true;

    Graph graph;
    graph.and_or = false;
    for (const int number : by_urgency(problem, arcs, allowed)) {
        Task task = task_of(problem, number, graph.slots());
        task.key = key_of(task.slot);
        task.owed = -forced[number];
        graph.owed += forced[number];
        if (arcs.needs[number].empty()) graph.roots.push_back(task.slot);
        graph.binding.push_back(forced[number]);
        graph.tasks.push_back(task);
        graph.first_task.push_back(graph.size());
        graph.needs.add(arcs.needs[number]);
        graph.yields.add(arcs.supplies[number]);
    }
    graph.takers = transposed(graph.needs, ways.size());
    graph.suppliers = transposed(graph.yields, ways.size());
    for (int task = 0; task < graph.size(); ++task)
        for (const int link : graph.needs[task])
            if (const auto only = graph.suppliers[link];
                only.size() == 1 && !graph.binding[only[0]])
                graph.optional_arcs.add(std::array{task, only[0]});
    graph.arcs_at = transposed(graph.optional_arcs, graph.tasks.size());
    return graph;
}

std::uint64_t splitmix(std::uint64_t x) {
    x *= 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

}  // namespace

Key key_of(std::uint64_t number) { return {splitmix(2 * number + 1), splitmix(2 * number + 2)}; }

bool Graph::is_classic() const {
    if (!is_all_forced()) return false;
    for (std::size_t link = 0; link < suppliers.size(); ++link)
        if (suppliers[link].size() > 1) return false;
    return true;
}

Graph build_graph(const Problem& problem, const ChanceRule& rule, std::vector<char> allowed) {
    for (std::size_t task = 0; task < allowed.size(); ++task) {
        const double mean = problem.means[task], variance = problem.variances[task];
        if (!ChanceRule::fits(mean, variance, rule.least_factor()) ||
            rule.risk_floor(mean, variance) > rule.budget())
            allowed[task] = false;
    }
    const Arcs arcs(problem);
    return problem.and_or ? build_and_or(problem, arcs, allowed)
                          : build_precedence(problem, arcs, allowed);
}

}  // namespace dlbp
