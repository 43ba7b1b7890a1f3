// For a graph with few states: all of them, and the best station between each two.
#pragma once

#include "progress.hpp"
#include "states.hpp"

namespace dlbp {

class Atlas {
public:
    // One station, from the state that lists it to `target`.
    struct Arc {
        double earned, risk;
        int target;
        int partial;  // which of the source's partial loads it is
    };

    // Lists the states, in topological order from 0, unless there are more than `most`.
    Atlas(const Problem& problem, const Graph& graph, const ChanceRule& rule, Progress& progress,
          std::size_t most);

    bool too_large() const { return ends_.empty(); }
    int states() const { return static_cast<int>(ends_.size()); }
    // A design may stop there.
    bool ends(int state) const { return ends_[state]; }

    bool is_charted() const { return arcs_.size() == ends_.size(); }
    // Finds the arcs of one more state.
    void chart_next();
    std::span<const Arc> arcs(int state) const { return arcs_[state]; }
    std::vector<int> tasks(int state, const Arc& arc);

    std::size_t work() const { return pulse_.work(); }
    std::size_t bytes() const {
        return arcs_.bytes() + moves_.bytes() + partials_.capacity() * sizeof(Partial);
    }

private:
    struct Move {
        int task, target;
    };
    struct Partial {
        Load load;
        int before, task;
    };
    struct Rival {
        Load load;
        int partial;
    };

    // Calls `visit` with each state that one station can reach, and the unbeaten loads that do.
    template <class Visitor>
    void spread(int source, Visitor visit);
    bool admit(std::vector<Rival>& rivals, const Load& load);

    const Problem& problem_;
    const Graph& graph_;
    const ChanceRule& rule_;
    Pulse pulse_;
    Lists<Move> moves_;
    std::vector<char> ends_;
    Lists<Arc> arcs_;
    std::vector<Partial> partials_;
    std::vector<std::vector<Rival>> rivals_;  // by state; empty between calls
};

}  // namespace dlbp
