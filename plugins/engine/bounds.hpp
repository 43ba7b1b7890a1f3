// Upper bounds on what a partial design can come to earn.
#pragma once

#include <array>

#include "tariffs.hpp"

namespace dlbp {

// Limits on how many more stations a design opens, and how many of those are hazardous.
struct Box {
    int fewest = 0, most = 0, fewest_hazardous = 0, most_hazardous = 0;

    bool empty() const {
        return fewest > most || fewest_hazardous > std::min(most_hazardous, most);
    }
    // What is left of it after one more station.
    Box after(bool hazardous) const {
        return {std::max(fewest - 1, 0), most - 1, std::max(fewest_hazardous - hazardous, 0),
                std::min(most_hazardous - hazardous, most - 1)};
    }
};

// Each tariff is one lane. With r more stations, h of them hazardous, no design earns more than
//     base + r · per_station + h · per_hazard,
// where base = profit so far + the state's worth + per_risk · the risk left.
class Bounds {
public:
    Bounds(const Problem& problem, const Graph& graph, std::span<const Tariff> tariffs);

    int lanes() const { return static_cast<int>(per_risk_.size()); }
    int guide() const { return guide_; }
    std::span<const double> start() const { return start_; }
    // What doing a task adds to the state's worth, and to the lane as a whole.
    const double* shifts(int task) const { return &shifts_[row(task)]; }
    const double* losses(int task) const { return &losses_[row(task)]; }
    double per_risk(int lane) const { return per_risk_[lane]; }
    // The most that a lane's two last terms come to within a box.
    double allowance(int lane, const Box& box) const;

    // The best over the box of the lowest lane.
    double best(const double* bases, const Box& box) const;
    // The part of the box where all lanes are above the threshold.
    Box narrowed(const double* bases, Box box, double threshold) const;

    std::size_t bytes() const { return 2 * shifts_.size() * sizeof(double); }

private:
    static constexpr int most_groups = 8;
    // The lowest lane of each group, at some number of stations.
    using Lowest = std::array<double, most_groups>;

    std::size_t row(int task) const { return static_cast<std::size_t>(task) * per_risk_.size(); }
    Lowest lowest(const double* bases, int stations) const;
    double at(const Lowest& lowest, int hazardous) const;
    double loose(const Lowest& lowest, const Box& box, int stations) const;
    double tight(const Lowest& lowest, const Box& box, int stations) const;
    int peak(const double* bases, const Box& box) const;

    std::vector<double> start_, per_station_, per_hazard_, per_risk_, shifts_, losses_;
    // Lanes with the same per_hazard are neighbours, and form a group.
    std::vector<int> group_ends_;
    int guide_ = 0;
};

}  // namespace dlbp
