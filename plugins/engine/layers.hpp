// The labels after some number of stations, and the way back from each to the first station.
#pragma once

#include "labels.hpp"

namespace dlbp {

// Labels of one state are neighbours, so that its loads are listed once for them all.
struct Layer {
    int stations = 0;
    std::vector<Label> labels;
    std::vector<int> state_of;        // for each label
    std::vector<int> first_label{0};  // for each state, and one past the last
    Lists<int> states;                // as State packs them
    Lists<double> worths;             // for each state, lane by lane
    std::vector<int> owed;            // for each state
    std::size_t trail_start = 0;      // where the trail has its first label

    std::size_t bytes() const {
        return labels.capacity() * (sizeof(Label) + 3 * sizeof(int)) + states.bytes() +
               worths.bytes();
    }
};

// The last station of every label that a pass has kept.
class Trail {
public:
    static constexpr std::size_t origin = 0;
    Trail() { add(origin, {}); }

    std::size_t size() const { return parents_.size(); }
    void add(std::size_t parent, std::span<const int> load) {
        parents_.push_back(parent);
        loads_.add(load);
    }
    Design design(std::size_t step) const {
        Design stations;
        for (; step != origin; step = parents_[step])
            stations.emplace_back(loads_[step].begin(), loads_[step].end());
        std::ranges::reverse(stations);
        return stations;
    }
    std::size_t bytes() const { return parents_.capacity() * sizeof(std::size_t) + loads_.bytes(); }

private:
    std::vector<std::size_t> parents_;
    Lists<int> loads_;
};

}  // namespace dlbp
