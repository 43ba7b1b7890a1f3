// Lists the loads that the next station can take from a state, and makes labels of them.
#pragma once

#include "layers.hpp"
#include "space.hpp"

namespace dlbp {

// One for each thread.
class LoadLister {
public:
    LoadLister(const Space& space, Progress& progress, const Trail& trail, const Fronts& earlier,
               Pool& pool);

    // Gives up on a state after `patience` steps, and returns the bound on what it then missed.
    double expand(const Layer& layer, int state, std::size_t patience);
    std::size_t work() const { return pulse_.work(); }

private:
    // Inside a station only a few lanes are followed: those that are lowest at its start.
    static constexpr int watched = 8;
    using Lanes = std::array<double, watched>;
    // Their values in the best few cases, the last of which stands for all the others.
    struct Outlook {
        struct Entry {
            double ceiling = -infinity;
            Lanes lanes{};
        };
        static constexpr int most = 4;
        int count = 0;
        std::array<Entry, most> cases;
        double guide = 0;
    };

    struct Step {
        Load load;
        Lanes shifts{};
        double loss = 0;  // under the guide
        Key key;
        int owed = 0;
        State::Mark before;
        // The next task to try: a place among the open slots, and one in Space::ranked.
        int place = 0, next = -1;
    };

    bool prepare(const Layer& layer, int state);
    void watch_lowest_lanes();
    template <class Part>
    void look_ahead(Outlook& outlook, int stations, Part part) const;

    bool advance();
    bool promising(const Lanes& lanes, const Outlook& outlook, double shift);
    void close();
    void extend(int parent, const Step& step, double risk);

    const Space& space_;
    const Graph& graph_;
    const Bounds& bounds_;
    Progress& progress_;
    const Trail& trail_;
    const Fronts& earlier_;
    Pool& pool_;
    Pulse pulse_;
    State state_;
    std::vector<Step> steps_;
    std::vector<int> tasks_;

    // Of the state in hand. Pairs are indexed by whether the load is hazardous.
    const Layer* layer_ = nullptr;
    int first_label_ = 0, last_label_ = 0;
    std::span<const double> worth_;
    double factor_ = 0, best_profit_ = 0, bound_ = 0;
    std::array<int, watched> lanes_{};  // the guide first
    std::vector<Case> cases_;
    std::array<Outlook, 2> while_open_, once_closed_;
    std::array<Box, 2> after_{};
    double guide_allowance_ = 0;
    Lanes per_risk_{};
    std::array<std::vector<Lanes>, 2> curves_;
    std::vector<double> bases_, child_worth_;
};

}  // namespace dlbp
