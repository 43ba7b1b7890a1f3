#include "atlas.hpp"

#include <queue>
#include <unordered_map>

namespace dlbp {

Atlas::Atlas(const Problem& problem, const Graph& graph, const ChanceRule& rule, Progress& progress,
             std::size_t most)
    : problem_(problem), graph_(graph), rule_(rule), pulse_(progress) {
    const auto hash = [](const Key& key) { return static_cast<std::size_t>(key.low); };
    std::unordered_map<Key, int, decltype(hash)> numbers{{Key{}, 0}};
    std::vector<Key> keys(1);
    std::vector<int> owed{graph.owed}, entries(1);
    Lists<int> packed;
    Lists<Move> moves;
    State state(graph), next(graph);
    state.pack(packed);
    for (std::size_t at = 0; at < keys.size(); ++at) {
        state.unpack(packed[at]);
        for (const int slot : state.open)
            for (int task = graph.first_task[slot]; task < graph.first_task[slot + 1]; ++task) {
                const Key key = keys[at] ^ graph.tasks[task].key;
                const auto [found, is_new] =
                    numbers.try_emplace(key, static_cast<int>(keys.size()));
                moves.push({task, found->second});
                pulse_.beat(4);
                if (is_new) {
                    if (keys.size() == most || packed.bytes() > progress.settings().memory / 8)
                        return;
                    keys.push_back(key);
                    owed.push_back(owed[at] + graph.tasks[task].owed);
                    entries.push_back(0);
                    next.unpack(packed[at]);
                    next.apply(task);
                    next.pack(packed);
                    pulse_.beat(packed[at].size());
                }
                ++entries[found->second];
            }
        moves.close();
    }

    std::vector<int> order{0}, place(keys.size());
    for (std::size_t at = 0; at < order.size(); ++at) {
        place[order[at]] = static_cast<int>(at);
        for (const Move& move : moves[order[at]])
            if (--entries[move.target] == 0) order.push_back(move.target);
    }
    for (const int number : order) {
        for (const Move& move : moves[number]) moves_.push({move.task, place[move.target]});
        moves_.close();
        ends_.push_back(number != 0 && owed[number] == 0);
    }
    rivals_.resize(order.size());
}

// A load that is no longer, no more variable, no poorer and no more hazardous beats another.
inline bool Atlas::admit(std::vector<Rival>& rivals, const Load& load) {
    const auto beats = [](const Load& a, const Load& b) {
        return no_less(b.mean, a.mean) && no_less(b.variance, a.variance) &&
               no_less(a.gain, b.gain) && a.hazardous <= b.hazardous;
    };
    pulse_.beat(1 + rivals.size() / 4);
    for (const Rival& rival : rivals)
        if (beats(rival.load, load)) return false;
    std::erase_if(rivals, [&](const Rival& rival) { return beats(load, rival.load); });
    rivals.push_back({load, static_cast<int>(partials_.size())});
    return true;
}

template <class Visitor>
void Atlas::spread(int source, Visitor visit) {
    partials_.assign(1, {{}, -1, -1});
    rivals_[source] = {{{}, 0}};
    std::priority_queue<int, std::vector<int>, std::greater<>> waiting;
    for (waiting.push(source); !waiting.empty();) {
        const int state = waiting.top();
        waiting.pop();
        if (state != source) visit(state, rivals_[state]);
        for (const Move& move : moves_[state])
            for (const Rival& from : rivals_[state]) {
                const Load load = from.load.with(graph_.tasks[move.task]);
                if (!ChanceRule::fits(load.mean, load.variance, rule_.least_factor())) continue;
                if (rivals_[move.target].empty()) waiting.push(move.target);
                if (admit(rivals_[move.target], load))
                    partials_.push_back({load, from.partial, move.task});
            }
        rivals_[state].clear();
    }
}

void Atlas::chart_next() {
    std::vector<std::pair<double, Arc>> best;  // with the safety factor
    spread(static_cast<int>(arcs_.size()), [&](int target, std::span<const Rival> rivals) {
        best.clear();
        for (const auto& [load, partial] : rivals) {
            const bool at_risk = rule_.has_budget() && load.variance > 0;
            const double factor = at_risk ? (1 - load.mean) / std::sqrt(load.variance) : infinity;
            const double earned = load.earned(problem_);
            if (std::ranges::any_of(best, [&](const auto& b) {
                    return b.first >= factor && no_less(b.second.earned, earned);
                }))
                continue;
            std::erase_if(best, [&](const auto& b) {
                return factor >= b.first && no_less(earned, b.second.earned);
            });
            best.push_back({factor, {earned, 0, target, partial}});
        }
        for (auto& [factor, arc] : best) {
            const Load& load = partials_[arc.partial].load;
            arc.risk = rule_.risk(load.mean, load.variance);
            if (arc.risk <= rule_.budget()) arcs_.push(arc);
        }
    });
    arcs_.close();
}

std::vector<int> Atlas::tasks(int state, const Arc& arc) {
    spread(state, [](int, std::span<const Rival>) {});
    std::vector<int> tasks;
    for (int at = arc.partial; at > 0; at = partials_[at].before)
        tasks.push_back(partials_[at].task);
    std::ranges::reverse(tasks);
    return tasks;
}

}  // namespace dlbp
