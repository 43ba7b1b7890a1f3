// Upper bounds on what a partial design can come to earn.
#pragma once

#include <algorithm>

#include "tariffs.hpp"

namespace dlbp {

// Limits on how many more stations a design opens, and how many of those are hazardous.
struct Box {
    int fewest = 1, most = 0, fewest_hazardous = 1, most_hazardous = 0;

    bool empty() const {
        return fewest > most || fewest_hazardous > std::min(most_hazardous, most);
    }
    bool single() const { return fewest == most && fewest_hazardous == most_hazardous; }
    // What is left of it after one more station, if at least `more` follow that.
    Box after(bool hazardous, int more) const {
        return {std::max(fewest - 1, more), most - 1, std::max(fewest_hazardous - hazardous, 0),
                std::min(most_hazardous - hazardous, most - 1)};
    }
    // The part of it with a hazardous station.
    Box hazardous() const { return {fewest, most, std::max(fewest_hazardous, 1), most_hazardous}; }
    Box joined(const Box& other) const {
        if (empty() || other.empty()) return empty() ? other : *this;
        return {std::min(fewest, other.fewest), std::max(most, other.most),
                std::min(fewest_hazardous, other.fewest_hazardous),
                std::max(most_hazardous, other.most_hazardous)};
    }
};

struct Case {
    Box box;
    double bound;
};

// Each tariff is one lane. With r more stations, h of them hazardous, no design earns more than
//     base + r · per_station + h · per_hazard,
// where base = profit so far + the state's worth + per_risk · the risk left.
class Bounds {
public:
    Bounds(const Problem& problem, const Graph& graph, std::span<const Tariff> tariffs);

    // Lane 0 is the guide's.
    int lanes() const { return static_cast<int>(per_risk_.size()); }
    std::span<const double> start() const { return start_; }
    // What doing a task adds to the state's worth, and to the lane as a whole.
    const double* shifts(int task) const { return &shifts_[row(task)]; }
    const double* losses(int task) const { return &losses_[row(task)]; }
    // Adds the shifts of some tasks to a state's worth.
    void shift(std::span<double> worth, std::span<const int> tasks) const;
    const Sizer::Curve& curve(int lane, bool hazardous) const { return curves_[lane][hazardous]; }
    double per_risk(int lane) const { return per_risk_[lane]; }

    // The most that a lane's two last terms come to within a box that is not empty.
    double allowance(int lane, const Box& box) const {
        if (box.most_hazardous > most_hazardous_[lane]) return infinity;
        return std::max(box.fewest * per_station_[lane], box.most * per_station_[lane]) +
               std::max(box.fewest_hazardous * per_hazard_[lane],
                        box.most_hazardous * per_hazard_[lane]);
    }
    // The lowest lane.
    double bound(const double* bases, const Box& box) const;
    // Halves the box, its best part first, at most `splits` times. Leaves the parts that are above
    // the threshold in `cases`, best first.
    void split(const double* bases, const Box& box, double threshold, int splits,
               std::vector<Case>& cases) const;

    // Counts the tariffs that it was made from too.
    std::size_t bytes() const { return 4 * shifts_.size() * sizeof(double); }

private:
    std::size_t row(int task) const { return static_cast<std::size_t>(task) * per_risk_.size(); }

    std::vector<double> start_, per_station_, per_hazard_, per_risk_, shifts_, losses_;
    std::vector<std::array<Sizer::Curve, 2>> curves_;
    std::vector<int> most_hazardous_;  // falls from lane to lane
};

}  // namespace dlbp
